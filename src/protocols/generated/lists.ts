// Written by scripts/protocols.js. To change it, edit names.ts or a folder, and run `npm run build`.
import type { Listing } from '../common/list-source.js';
import { listing as agentflow } from '../agentflow/list.js';
import { listing as aiSdk } from '../ai-sdk/list.js';
import { listing as inkeep } from '../inkeep/list.js';
import { listing as langgraph } from '../langgraph/list.js';
import { listing as n8n } from '../n8n/list.js';
import { listing as chatkit } from '../chatkit/list.js';
import { listing as adk } from '../adk/list.js';

export const LISTINGS: Record<string, Listing> = {
  agentflow,
  'ai-sdk': aiSdk,
  inkeep,
  langgraph,
  n8n,
  chatkit,
  adk,
};
