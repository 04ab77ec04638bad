import { agentFrom } from '../../demo/server/agent.ts';
import { createApp } from '../../demo/server/app.ts';
import { memoryBackplane } from '../../demo/server/backplane.ts';

/** The demo as a `node:http` handler, which is ready sooner than `startDemo`'s process. It needs `--import tsx`. */
export function demoApp({ env = {}, agent = agentFrom(env) } = {}) {
  return createApp({ agent, backplane: memoryBackplane() });
}
