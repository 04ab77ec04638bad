import http from 'node:http';

const OURS = /^\/(agent-chat|api)\//;

/**
 * Puts a site's server and the test's own behind one origin, as a host's reverse proxy would. The test's site serves
 * /agent-chat/ and /api/, and `upstream` gets the rest untouched.
 *
 * Returns `{ origin, holdNextPost() }`. The latter lets the next POST through, and resolves once the server has answered
 * it, with a function that passes the answer on to the browser.
 */
export async function startFront({ site, listen }, upstream) {
  let hold;

  function forward(request, response) {
    const { method, headers } = request;
    const outgoing = http.request(upstream + request.url, { method, headers, agent: false }, (answer) => {
      // Chromium repeats a request by itself when a reused socket dies, which would spoil the counts.
      const pass = () => answer.pipe(response.writeHead(answer.statusCode, { ...answer.headers, connection: 'close' }));
      if (method !== 'POST' || !hold) return pass();
      hold(pass);
      hold = undefined;
    });
    outgoing.on('error', () => response.destroy());
    request.pipe(outgoing);
  }

  const { origin } = await listen((request, response) =>
    OURS.test(request.url) ? site.handle(request, response) : forward(request, response),
  );
  return { origin, holdNextPost: () => new Promise((resolve) => (hold = resolve)) };
}
