import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { allowCors, listen, reply } from './server.js';

export const DIST = fileURLToPath(new URL('../../dist', import.meta.url));
const TYPES = { '.js': 'text/javascript', '.css': 'text/css', '.html': 'text/html', '.json': 'application/json' };

/** The paths of the full worker and of each protocol's own. */
export const workerPaths = () =>
  readdirSync(DIST).flatMap((file) => (/^agent-chat-sw(-.+)?\.js$/.test(file) ? `/agent-chat/${file}` : []));

/**
 * Starts a host's web site, which serves the built package under /agent-chat/ and whatever a test adds.
 * - `missing`: paths that give 404, such as '/agent-chat/agent-chat-sw.js'.
 * - `headers`: sent with every response, the worker's included.
 * - `cors`: other origins may load its files, as from a CDN.
 * - `dist`: another folder to serve under /agent-chat/.
 */
export async function startSite(options = {}) {
  const site = new Site(options);
  return Object.assign(site, await listen((request, response) => site.handle(request, response)));
}

class Site {
  /** Every request so far, as `{ method, path, headers }`. */
  requests = [];
  #files = new Map();
  #mounts = new Map();
  #pages = 0;

  constructor({ missing = [], headers = {}, cors = false, dist = DIST }) {
    Object.assign(this, { missing: new Set(missing), headers, cors, dist });
  }

  /**
   * Adds a page and returns its URL.
   * - `attributes` of its <agent-chat>: `true` is a bare attribute and an object is JSON. `null` leaves the element out.
   * - `head`, `body`: more HTML, before the script and after the element.
   * - `script`: the URL of the page script, or `null` for none. `module` loads it as a module.
   * - `icon`: false leaves out the empty icon, whose data: URL a strict policy would report.
   * - `headers` of the response, and its `path`.
   */
  page({ path = `/page-${++this.#pages}`, headers, ...content } = {}) {
    return this.file(path, pageHtml(content), { 'content-type': 'text/html; charset=utf-8', ...headers });
  }

  /** Adds or replaces a file, also one of the package's, and returns its URL. */
  file(name, body, headers = {}) {
    this.#files.set(name, { body, headers: { 'content-type': typeOf(name), ...headers } });
    return this.origin + name;
  }

  /** Hands every request under `prefix` to a `node:http` handler. */
  mount(prefix, handle) {
    this.#mounts.set(prefix, handle);
  }

  async handle(request, response) {
    const { pathname } = new URL(request.url, this.origin);
    this.requests.push({ method: request.method, path: pathname, headers: request.headers });
    // Chromium repeats a request by itself when a reused socket dies, which would spoil an agent's counts.
    response.setHeader('connection', 'close');
    for (const [prefix, handle] of this.#mounts) if (pathname.startsWith(prefix)) return handle(request, response);
    if (this.cors && allowCors(request, response)) return;
    reply(response, (await this.#find(pathname)) ?? { status: 404, body: 'Not found' });
  }

  async #find(name) {
    if (this.missing.has(name)) return undefined;
    const file = this.#files.get(name) ?? (await this.#built(name));
    return file && { status: 200, body: file.body, headers: { ...this.headers, ...file.headers } };
  }

  async #built(name) {
    if (!name.startsWith('/agent-chat/')) return undefined;
    const body = await readFile(path.join(this.dist, name.slice('/agent-chat/'.length))).catch(() => undefined);
    return body && { body, headers: { 'content-type': typeOf(name), 'cache-control': 'no-cache' } };
  }
}

function typeOf(name) {
  return TYPES[path.extname(name)] ?? 'application/octet-stream';
}

function pageHtml({
  attributes = {},
  head = '',
  body = '',
  script = '/agent-chat/agent-chat.js',
  module = false,
  icon = true,
}) {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Test page</title>
${icon ? '<link rel="icon" href="data:,">' : ''}
${head}
${script ? `<script src="${script}"${module ? ' type="module"' : ''}></script>` : ''}
</head>
<body>
${attributes ? chatHtml(attributes) : ''}
${body}
</body>
</html>`;
}

/** The markup of one <agent-chat>, for a page that needs a second. */
export function chatHtml(attributes) {
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name, value]) => {
      if (value === true) return ` ${name}`;
      const text = typeof value === 'string' ? value : JSON.stringify(value);
      return ` ${name}="${text.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"`;
    });
  return `<agent-chat${written.join('')}></agent-chat>`;
}
