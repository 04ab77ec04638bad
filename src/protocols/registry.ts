import { agUi } from './ag-ui/index.js';
import { agentflow } from './agentflow/index.js';
import { aiSdk } from './ai-sdk/index.js';
import { flowai } from './flowai/index.js';
import { inkeep } from './inkeep/index.js';
import { langgraph } from './langgraph/index.js';
import { n8n } from './n8n/index.js';
import { openaiResponses } from './openai-responses/index.js';
import { openai } from './openai/index.js';
import type { Protocol } from './protocol.js';
import { text } from './text/index.js';
import { zetaAlpha } from './zeta-alpha/index.js';

/** The first is the default. The engine stores each one's state as JSON, and hands it back to that protocol alone. */
export const builtInProtocols = [
  agentflow,
  aiSdk,
  inkeep,
  flowai,
  zetaAlpha,
  agUi,
  openai,
  openaiResponses,
  langgraph,
  n8n,
  text,
] as unknown as Protocol[];
