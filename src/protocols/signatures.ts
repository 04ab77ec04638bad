// A worker that speaks one protocol can still name the one that a server speaks.
import { isObject, type JsonObject } from '../model/json.js';
import { isTypical as agUi } from './ag-ui/index.js';
import { isTypical as agentflow } from './agentflow/index.js';
import { isTypical as aiSdk } from './ai-sdk/index.js';
import { isTypical as flowai } from './flowai.js';
import { isTypical as inkeep } from './inkeep/index.js';
import { PROTOCOL_NAMES } from './names.js';
import { isTypical as openai } from './openai/index.js';
import type { Signature } from './protocol.js';
import { isTypical as zetaAlpha } from './zeta-alpha/index.js';

const IS_TYPICAL: Record<(typeof PROTOCOL_NAMES)[number], (data: JsonObject, event?: string) => boolean> = {
  agentflow,
  'ai-sdk': aiSdk,
  inkeep,
  flowai,
  'zeta-alpha': zetaAlpha,
  'ag-ui': agUi,
  openai,
};

export const builtInSignatures = PROTOCOL_NAMES.map((name): Signature => ({
  name,
  recognizes: (data, event) => isObject(data) && IS_TYPICAL[name](data, event),
}));
