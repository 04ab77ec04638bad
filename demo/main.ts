import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { agentFrom } from './server/agent.js';
import { createApp } from './server/app.js';
import { memoryBackplane, redisBackplane } from './server/backplane.js';

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

const { PORT, REDIS_URL } = process.env;
const port = Number(PORT || 3000);
if (!Number.isInteger(port) || port < 0 || port > 65535) fail(`PORT is "${PORT}". Set it to a number up to 65535.`);

const agent = agentFrom(process.env);
const backplane = REDIS_URL
  ? await redisBackplane(REDIS_URL).catch((error: Error) =>
      fail(`Redis at REDIS_URL cannot be reached (${error.message}). Start it, or unset REDIS_URL.`),
    )
  : memoryBackplane();

const server = createServer(createApp({ agent, backplane }));
server.on('error', (error) => fail(`The demo cannot listen (${error.message}). Set PORT to a free port.`));
server.listen(port, '127.0.0.1', () => {
  console.log(`The agent-chat demo is at http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  console.log(
    agent.modelName
      ? `Answers come from ${agent.modelName}.`
      : 'Answers are scripted. For a real model, set OPENAI_BASE_URL, OPENAI_API_KEY and OPENAI_MODEL.',
  );
});
