import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after } from 'node:test';
import { LangGraphAgent } from '@ag-ui/langgraph';
import { startServer } from '@langchain/langgraph-api/server';
import { scene } from './langgraph-agent.js';

const cwd = mkdtempSync(path.join(os.tmpdir(), 'agent-chat-langgraph-'));
const file = path.join(import.meta.dirname, 'langgraph-agent.js');
const graphs = {
  agent: `${file}:graph`,
  interview: `${file}:interview`,
  greeter: `${file}:greeter`,
  approval: `${file}:approval`,
};
const server = await startServer({ port: 0, host: '127.0.0.1', nWorkers: 2, cwd, graphs });

// Its workers poll for ever, which is why these tests run with --test-force-exit.
after(async () => {
  await server.cleanup();
  rmSync(cwd, { recursive: true, force: true });
});

export const origin = `http://${server.host}`;

/** LangGraph's server as it is, behind a proxy at /api/chat. */
export function createProxy(options) {
  Object.assign(scene, options);
  return async ({ url, method, headers, body, signal }) => {
    const { pathname, search } = new URL(url);
    const target = origin + pathname.replace('/api/chat', '') + search;
    const sent = [...headers].filter(([name]) => /^(content-type|last-event-id)$/.test(name));
    return fetch(target, { method, headers: sent, body, signal, duplex: 'half' });
  };
}

/** LangGraph's server behind its AG-UI adapter. `settings` are the adapter's. */
export function createAgUiRoute(options, settings) {
  Object.assign(scene, options);
  return async (request) => {
    const input = await request.json();
    const agent = new LangGraphAgent({ deploymentUrl: origin, graphId: 'agent', ...settings });
    let subscription;
    const events = new ReadableStream({
      start(stream) {
        const send = (event) => stream.enqueue(`data: ${JSON.stringify(event)}\n\n`);
        const fail = ({ message }) => (send({ type: 'RUN_ERROR', message }), stream.close());
        subscription = agent.run(input).subscribe({ next: send, error: fail, complete: () => stream.close() });
      },
      cancel() {
        subscription.unsubscribe();
        agent.abortRun();
      },
    });
    return new Response(events.pipeThrough(new TextEncoderStream()), {
      headers: { 'content-type': 'text/event-stream' },
    });
  };
}
