import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';

/** A proxy that has n8n under /n8n, passes WebSockets on, and can count and break them. */
export async function startRelay(target) {
  const { hostname: host, port } = new URL(target);
  const sockets = [];
  const inner = ({ url }) => url.replace(/^\/n8n/, '');
  const server = http.createServer((request, response) => {
    // n8n ignores a robot's press of a button.
    const headers = { ...request.headers, 'user-agent': request.headers['user-agent'].replace('Headless', '') };
    const passed = http.request({ host, port, method: request.method, path: inner(request), headers }, (reply) => {
      reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    });
    passed.on('error', () => response.destroy());
    response.on('close', () => passed.destroy());
    request.pipe(passed);
  });
  server.on('upgrade', (request, socket) => {
    const upstream = net.connect(port, host);
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    upstream.write(`GET ${inner(request)} HTTP/1.1\r\n${headers.join('')}\r\n`);
    for (const [from, to] of [
      [socket, upstream],
      [upstream, socket],
    ]) {
      from.pipe(to);
      from.on('error', () => to.destroy()).on('close', () => to.destroySoon());
    }
    sockets.push(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cut = () => sockets.forEach((socket) => socket.destroy());
  return {
    urlOf: (workflow) => `http://127.0.0.1:${server.address().port}/n8n/webhook/${workflow}/chat`,
    /** How many sockets there have been, and how many of them are open. */
    count: () => ({ all: sockets.length, open: sockets.filter(({ destroyed }) => !destroyed).length }),
    cut,
    close() {
      cut();
      server.close().closeAllConnections();
    },
  };
}
