// Written by scripts/protocols.js. To change it, edit names.ts or a folder, and run `npm run build`.
import type { Clue } from '../common/clue.js';
import { clue as agentflow } from '../agentflow/clue.js';
import { clue as aiSdk } from '../ai-sdk/clue.js';
import { clue as inkeep } from '../inkeep/clue.js';
import { clue as zetaAlpha } from '../zeta-alpha/clue.js';
import { clue as agUi } from '../ag-ui/clue.js';
import { clue as openai } from '../openai/clue.js';
import { clue as openaiResponses } from '../openai-responses/clue.js';
import { clue as langgraph } from '../langgraph/clue.js';
import { clue as n8n } from '../n8n/clue.js';
import { clue as chatkit } from '../chatkit/clue.js';
import { clue as adk } from '../adk/clue.js';
import { clue as text } from '../text/clue.js';

export const CLUES: Record<string, Clue> = {
  agentflow,
  'ai-sdk': aiSdk,
  inkeep,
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
