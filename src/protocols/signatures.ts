// A worker that speaks one protocol can still name the one that a server speaks.
import { isObject, type JsonObject } from '../model/json.js';
import { isTypical as agUi } from './ag-ui/index.js';
import { isTypical as agentflow } from './agentflow/index.js';
import { isTypical as aiSdk } from './ai-sdk/index.js';
import { isTypical as flowai } from './flowai/index.js';
import { isTypical as inkeep } from './inkeep/index.js';
import { isTypical as langgraph } from './langgraph/index.js';
import { isTypical as openaiResponses } from './openai-responses/index.js';
import { isTypical as openai } from './openai/index.js';
import type { Signature } from './protocol.js';
import { isTypical as zetaAlpha } from './zeta-alpha/index.js';

/** Those that do not send events are told by clues.ts. */
const IS_TYPICAL: Record<string, (data: JsonObject, event?: string) => boolean> = {
  agentflow,
  'ai-sdk': aiSdk,
  inkeep,
  flowai,
  'zeta-alpha': zetaAlpha,
  'ag-ui': agUi,
  openai,
  'openai-responses': openaiResponses,
  langgraph,
};

export const builtInSignatures = Object.entries(IS_TYPICAL).map(([name, isTypical]): Signature => ({
  name,
  recognizes: (data, event) => isObject(data) && isTypical(data, event),
}));
