import { createPlayers } from '../../demo/players/index.ts';
import { reply } from './server.js';

/** Serves the demo's players on a test's site. Returns the attributes for one, and a count of its requests. */
export function mountPlayer(site, protocol, delay = 2) {
  const players = createPlayers({ delay });
  site.mount('/play/', async (request, response) => {
    if (!(await players.handle(request, response))) reply(response, { status: 404 });
  });
  const { endpoint, attributes } = players.list.find((player) => player.protocol === protocol);
  const paths = (method) =>
    site.requests
      .filter((request) => request.method === method && request.path.startsWith('/play/'))
      .map(({ path }) => path);
  return { attributes: { protocol, endpoint, ...attributes }, paths };
}
