import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { dispatch, HttpError, sendJson, type Routes } from '../server/http.js';
import { adkPlayer } from './adk.js';
import { agUiPlayer } from './ag-ui.js';
import { agentflowPlayer } from './agentflow.js';
import { aiSdkPlayer } from './ai-sdk.js';
import { chatkitPlayer } from './chatkit.js';
import { flowaiPlayer } from './flowai.js';
import { inkeepPlayer } from './inkeep.js';
import { langgraphPlayer } from './langgraph.js';
import { n8nPlayer } from './n8n.js';
import { openaiResponsesPlayer } from './openai-responses.js';
import { openaiPlayer } from './openai.js';
import { textPlayer } from './text.js';
import { zetaAlphaPlayer } from './zeta-alpha.js';

const PLAYERS = {
  agentflow: agentflowPlayer,
  inkeep: inkeepPlayer,
  flowai: flowaiPlayer,
  'zeta-alpha': zetaAlphaPlayer,
  'ai-sdk': aiSdkPlayer,
  'ag-ui': agUiPlayer,
  langgraph: langgraphPlayer,
  openai: openaiPlayer,
  'openai-responses': openaiResponsesPlayer,
  n8n: n8nPlayer,
  chatkit: chatkitPlayer,
  adk: adkPlayer,
  text: textPlayer,
};

export interface Players {
  /** What an <agent-chat> needs to talk to each player. */
  list: { protocol: string; title: string; endpoint: string; attributes: Record<string, string>; prompt: string }[];
  /** Answers a request for a path under /play/, and says whether it was one. */
  handle(request: IncomingMessage, response: ServerResponse): Promise<boolean>;
}

interface Options {
  /** Milliseconds between events. */
  delay: number;
  /** For tests that bring their own clock. */
  wait?: (milliseconds: number) => Promise<void>;
}

/** One scripted server for each protocol. */
export function createPlayers({ delay, wait = sleep }: Options): Players {
  const routes: Routes = {};
  const list = Object.entries(PLAYERS).map(([protocol, create]) => {
    const { title, path, prompt, templates, body, routes: own } = create((beats) => wait(beats * delay));
    const prefix = `/play/${protocol}`;
    for (const [route, handle] of Object.entries(own)) routes[route.replace(' ', ` ${prefix}`)] = handle;
    const attributes: Record<string, string> = {};
    if (templates) attributes.routes = JSON.stringify(templates).replaceAll('"/', `"${prefix}/`);
    if (body) attributes.body = JSON.stringify(body);
    return { protocol, title, endpoint: prefix + path, attributes, prompt };
  });

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<boolean> {
    try {
      return await dispatch(routes, { request, response, url: new URL(request.url ?? '/', 'http://demo') });
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      sendJson(response, { detail: error.message }, error.status);
      return true;
    }
  }

  return { list, handle };
}
