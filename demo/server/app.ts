import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { deskAgent } from '../desk/agent.js';
import { Desk, type Schedule } from '../desk/desk.js';
import { createPlayers } from '../players/index.js';
import { RETURNS_ROUTES } from '../returns/routes.js';
import { shopAgent } from '../shop/agent.js';
import { siteRoutes } from '../site/routes.js';
import type { Agent } from './agent.js';
import { agentFlowRoutes } from './agentflow.js';
import { aiSdkRoutes } from './ai-sdk.js';
import type { Backplane } from './backplane.js';
import { Faults } from './faults.js';
import { dispatch, HttpError, sendJson } from './http.js';

/** Milliseconds between the events of a protocol's player. */
const PLAYER_DELAY = 120;

interface AppOptions {
  agent: Agent;
  backplane: Backplane;
  /** Runs the help desk's background tasks, in place of a timer. */
  schedule?: Schedule;
}

/** The whole demo: its pages, its agents, and the faults that a visitor can put between the two. */
export function createApp({ agent, backplane, schedule }: AppOptions): RequestListener {
  const faults = new Faults();
  const desk = new Desk(schedule);
  const players = createPlayers({ delay: PLAYER_DELAY });
  const site = {
    ...siteRoutes({ agent, faults, players: players.list }),
    ...faults.routes,
    ...desk.colleagueRoutes,
    ...RETURNS_ROUTES,
  };
  const agents = {
    ...agentFlowRoutes(agent),
    ...aiSdkRoutes(agent, backplane),
    ...aiSdkRoutes(shopAgent(), backplane, '/api/shop'),
    ...aiSdkRoutes(deskAgent(), backplane, '/api/help', desk),
    ...desk.chatRoutes,
  };

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const exchange = { request, response, url: new URL(request.url ?? '/', 'http://demo') };
    // Any web page can POST to loopback, and a run may spend the owner's model key.
    if (request.method === 'POST' && request.headers['sec-fetch-site'] === 'cross-site') {
      throw new HttpError(403, 'The demo takes no POST from other sites.');
    }
    if ((await dispatch(site, exchange)) || !faults.admit(response)) return;
    if ((await dispatch(agents, exchange)) || (await players.handle(request, response))) return;
    throw new HttpError(404, `There is nothing at ${exchange.url.pathname}. The demo starts at /.`);
  }

  return (request, response) => {
    handle(request, response).catch((error: unknown) => {
      if (!(error instanceof HttpError)) console.error(error);
      if (response.headersSent) response.destroy();
      else if (error instanceof HttpError) sendJson(response, { detail: error.message }, error.status);
      else sendJson(response, { detail: 'The demo failed. Its console has the cause.' }, 500);
    });
  };
}
