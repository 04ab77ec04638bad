// Written by scripts/protocols.js. To change it, edit names.ts or a folder, and run `npm run build`.
import type { JsonObject } from '../../model/json.js';
import { isTypical as agentflow } from '../agentflow/signature.js';
import { isTypical as aiSdk } from '../ai-sdk/signature.js';
import { isTypical as inkeep } from '../inkeep/signature.js';
import { isTypical as flowai } from '../flowai/signature.js';
import { isTypical as zetaAlpha } from '../zeta-alpha/signature.js';
import { isTypical as agUi } from '../ag-ui/signature.js';
import { isTypical as openai } from '../openai/signature.js';
import { isTypical as openaiResponses } from '../openai-responses/signature.js';
import { isTypical as langgraph } from '../langgraph/signature.js';
import { isTypical as n8n } from '../n8n/signature.js';
import { isTypical as chatkit } from '../chatkit/signature.js';
import { isTypical as adk } from '../adk/signature.js';

export const SIGNATURES: Record<string, (data: JsonObject, event?: string) => boolean> = {
  agentflow,
  'ai-sdk': aiSdk,
  inkeep,
  flowai,
  'zeta-alpha': zetaAlpha,
  'ag-ui': agUi,
  openai,
  'openai-responses': openaiResponses,
  langgraph,
  n8n,
  chatkit,
  adk,
};
