// Serves the route of docs/resumable-route.md, which the test has saved as the file that the argument names.
import { pathToFileURL } from 'node:url';
import { toNodeHandler } from '../frameworks/bridge.js';
import { listen } from '../../support/server.js';

const handlers = await import(pathToFileURL(process.argv[2]));
const { origin } = await listen(
  toNodeHandler((request) => handlers[request.method === 'POST' ? 'POST' : 'GET'](request)),
);
console.log(`Listening at ${origin}/`);
