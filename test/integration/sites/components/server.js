import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { build } from 'esbuild';
import { compile } from 'svelte/compiler';
import { listen, readBody, reply } from '../../../support/server.js';

const svelte = {
  name: 'svelte',
  setup: (plugin) =>
    plugin.onLoad({ filter: /\.svelte$/ }, async (file) => ({
      contents: compile(await readFile(file.path, 'utf8'), { filename: file.path }).js.code,
    })),
};

async function bundleApps() {
  const { outputFiles } = await build({
    entryPoints: ['mui.jsx', 'vue.js', 'svelte.js'],
    absWorkingDir: import.meta.dirname,
    outdir: 'scripts',
    write: false,
    bundle: true,
    minify: true,
    jsx: 'automatic',
    plugins: [svelte],
  });
  return new Map(outputFiles.map((file) => [`/${path.basename(file.path)}`, file.text]));
}

const app = (name) => `<div id="app"></div><script src="/${name}.js"></script>`;

const PAGES = {
  '/': ['Workshop', '<a href="/mui">Book a repair</a> <a href="/vue">Order parts</a>'],
  '/mui': ['Book a repair', app('mui')],
  '/vue': ['Order a shade', app('vue')],
  '/svelte': ['Order a bulb', app('svelte')],
  '/thanks': ['Thank you', '<p>We have your request.</p>'],
};

// A reload at each step empties the form again and again, which takes more rounds than an answer has by default.
const pageHtml = (title, content) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>${title}</title>
<main><h1>${title}</h1>${content}</main>
<script src="/agent-chat/agent-chat.js"></script>
<agent-chat protocol="ai-sdk" endpoint="/api/chat" launcher site-tools limits='{"steps": 60}'></agent-chat>`;

/** Starts a site with forms in MUI, Vue and Svelte. `posts()` gives the path of each POST, and `bodies` its state. */
export async function startComponents() {
  const scripts = await bundleApps();
  const [paths, bodies] = [[], []];
  const { origin, close } = await listen(async (request, response) => {
    const { method, url } = request;
    const send = (type, body) => reply(response, { headers: { 'content-type': type }, body });
    if (method === 'POST') {
      bodies.push(await readBody(request));
      paths.push(url);
      return reply(response, { status: 204 });
    }
    if (scripts.has(url)) return send('text/javascript', scripts.get(url));
    if (PAGES[url]) return send('text/html', pageHtml(...PAGES[url]));
    reply(response, { status: 404 });
  });
  return { origin, posts: () => [...paths], bodies, stop: close };
}
