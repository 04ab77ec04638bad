import { readFile } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { transform } from 'esbuild';
import type { Agent } from '../server/agent.js';
import type { Faults } from '../server/faults.js';
import { HttpError, sendJson, type Routes } from '../server/http.js';
import { search } from '../shop/catalog.js';
import { renderPage } from './layout.js';
import { PAGES, type Player } from './pages.js';

/** No inline code or style, no other origin, and Trusted Types on the pages and the worker. */
const POLICY = [
  "default-src 'self'",
  "img-src 'self' data: blob:",
  "base-uri 'none'",
  "require-trusted-types-for 'script'",
  'trusted-types agent-chat lit-html',
].join('; ');

/** The pages, their style and script, and the built package. */
export function siteRoutes({ agent, faults, players }: { agent: Agent; faults: Faults; players: Player[] }): Routes {
  const routes: Routes = {
    'GET /site.css': async ({ response }) => send(response, 'text/css', await read('site.css')),
    'GET /icon.svg': async ({ response }) => send(response, 'image/svg+xml', await read('icon.svg')),
    'GET /products.json': ({ response, url: { searchParams: query } }) => {
      const products = search(query);
      sendJson(
        response,
        products.map(({ sku, name, price }) => ({ sku, name, price })),
      );
    },
    'GET /scripts/:id': async ({ response, id }) => {
      const source = await read(`../browser/${scriptName(id)}.ts`);
      send(response, 'text/javascript', (await transform(source, { loader: 'ts' })).code);
    },
    'GET /agent-chat/:id': async ({ response, id }) =>
      send(response, 'text/javascript', await read(`../../dist/${scriptName(id)}.js`)),
  };
  for (const page of PAGES) {
    routes[`GET ${page.path}`] = async ({ response, url }) => {
      const article =
        typeof page.article === 'string' ? await read(`pages/${page.article}.html`) : page.article(url.searchParams);
      const setup = page.setup({ players, query: url.searchParams });
      const state = { modelName: agent.modelName, isUnreachable: faults.isUnreachable };
      send(response, 'text/html', renderPage(page, article, setup, state));
    };
  }
  return routes;
}

function scriptName(file: string): string {
  const name = /^(\w[\w.-]*)\.js$/.exec(file)?.[1];
  if (!name) throw new HttpError(404, 'There is no such script.');
  return name;
}

function read(file: string): Promise<string> {
  return readFile(new URL(file, import.meta.url), 'utf8').catch(() => {
    throw new HttpError(404, 'There is no such file. If it belongs to the package, run npm run build.');
  });
}

function send(response: ServerResponse, type: string, body: string): void {
  response.writeHead(200, {
    'content-type': `${type}; charset=utf-8`,
    'content-security-policy': POLICY,
    'cache-control': 'no-cache',
  });
  response.end(body);
}
