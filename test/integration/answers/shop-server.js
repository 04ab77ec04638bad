// A real MCP server, with an app that is built on the makers' library.
import { registerAppResource, registerAppTool, RESOURCE_MIME_TYPE } from '@modelcontextprotocol/ext-apps/server';
import { createMcpHandler, McpServer } from '@modelcontextprotocol/server';
import { build } from 'esbuild';
import { z } from 'zod';

const URI = 'ui://shop/product.html';

const SCRIPT = `
import { App, applyDocumentTheme, applyHostStyleVariables } from '@modelcontextprotocol/ext-apps/app-with-deps';

const app = new App({ name: 'product', version: '1.0.0' });
const show = (id, text) => (document.getElementById(id).textContent = text);
const onClick = (id, act) => (document.getElementById(id).onclick = () => act().catch(() => show('note', 'Refused')));
function adapt({ theme, styles }) {
  if (theme) applyDocumentTheme(theme);
  if (styles) applyHostStyleVariables(styles.variables);
}
app.ontoolinput = (input) => show('name', input.arguments.name);
app.ontoolresult = ({ structuredContent }) => show('price', 'Costs ' + structuredContent.price);
app.onhostcontextchanged = adapt;
onClick('add', async () => {
  const { content } = await app.callServerTool({ name: 'add_to_cart', arguments: { name: 'Lamp' } });
  await app.setViewState({ note: content[0].text });
  show('note', content[0].text);
});
onClick('refund', () => app.callServerTool({ name: 'refund', arguments: {} }));
onClick('ask', () => app.sendMessage({ role: 'user', content: [{ type: 'text', text: 'Is it in stock?' }] }));
await app.connect();
adapt(app.getHostContext());
show('note', app.getHostContext().viewState?.note ?? 'Not in the cart');
`;

const stdin = { contents: SCRIPT, resolveDir: import.meta.dirname };
const [script] = (await build({ stdin, bundle: true, write: false, format: 'esm', minify: true })).outputFiles;

const HTML = `<!doctype html>
<html lang="en">
<title>Product</title>
<style>body { margin: 0; padding: 16px; color: var(--color-text-primary); font-family: var(--font-sans); }</style>
<b id="name"></b> <span id="price"></span>
<p id="note"></p>
<button id="add">Add</button> <button id="ask">Ask</button> <button id="refund">Refund</button>
<script type="module">${script.text}</script>`;

const said = (text) => ({ content: [{ type: 'text', text }] });

/** Gives the handler of requests. `calls` gets the name of each tool that runs. */
export function shopServer(calls) {
  const inputSchema = z.object({ name: z.string() });
  const outputSchema = z.object({ price: z.number() });
  const counted = (name, result) => () => (calls.push(name), result);
  const only = (who) => ({ ui: { visibility: [who] } });
  return createMcpHandler(() => {
    const server = new McpServer({ name: 'shop', version: '1.0.0' });
    const product = { ...said('It costs 40.'), structuredContent: { price: 40 } };
    const _meta = { ui: { resourceUri: URI } };
    registerAppTool(server, 'show_product', { inputSchema, outputSchema, _meta }, counted('show_product', product));
    server.registerTool(
      'add_to_cart',
      { inputSchema, _meta: only('app') },
      counted('add_to_cart', said('In the cart')),
    );
    server.registerTool('refund', { _meta: only('model') }, counted('refund', said('Refunded')));
    registerAppResource(server, 'Product', URI, {}, () => ({
      contents: [{ uri: URI, mimeType: RESOURCE_MIME_TYPE, text: HTML }],
    }));
    return server;
  }).fetch;
}
