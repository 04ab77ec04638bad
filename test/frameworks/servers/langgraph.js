import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after } from 'node:test';
import { LangGraphAgent } from '@ag-ui/langgraph';
import { startServer } from '@langchain/langgraph-api/server';
import { scene } from './langgraph-agent.js';

const cwd = mkdtempSync(path.join(os.tmpdir(), 'agent-chat-langgraph-'));
const graphs = { agent: `${path.join(import.meta.dirname, 'langgraph-agent.js')}:graph` };
const server = await startServer({ port: 0, host: '127.0.0.1', nWorkers: 2, cwd, graphs });

after(async () => {
  await server.cleanup();
  rmSync(cwd, { recursive: true, force: true });
});

/** LangGraph's server behind its AG-UI adapter. `settings` are the adapter's. */
export function createRoute(options, settings) {
  Object.assign(scene, options);
  return async (request) => {
    const input = await request.json();
    const agent = new LangGraphAgent({ deploymentUrl: `http://${server.host}`, graphId: 'agent', ...settings });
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
