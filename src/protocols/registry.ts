import { agentflow } from './agentflow/index.js';
import { aiSdk } from './ai-sdk/index.js';
import type { Protocol } from './protocol.js';

/** The first is the default. The engine stores each one's state as JSON, and hands it back to that protocol alone. */
export const builtInProtocols = [agentflow, aiSdk] as unknown as Protocol[];
