// Written by scripts/protocols.js. To change it, edit names.ts or a folder, and run `npm run build`.
import type { Protocol } from '../protocol.js';
import { agentflow } from '../agentflow/index.js';
import { aiSdk } from '../ai-sdk/index.js';
import { inkeep } from '../inkeep/index.js';
import { flowai } from '../flowai/index.js';
import { zetaAlpha } from '../zeta-alpha/index.js';
import { agUi } from '../ag-ui/index.js';
import { openai } from '../openai/index.js';
import { openaiResponses } from '../openai-responses/index.js';
import { langgraph } from '../langgraph/index.js';
import { n8n } from '../n8n/index.js';
import { chatkit } from '../chatkit/index.js';
import { adk } from '../adk/index.js';
import { text } from '../text/index.js';

export const PROTOCOLS: Record<string, Pick<Protocol, 'name'>> = {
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
  text,
};
