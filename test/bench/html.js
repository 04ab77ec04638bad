// The page of each contestant.

/** The size of the launcher's open panel in a window of 800 by 700, which the peers get too. */
const STYLE = '.box{display:block;width:408px;height:592px;font:15px system-ui}.scrolls{overflow:auto}';

const README_ATTRIBUTES = { protocol: 'ai-sdk', endpoint: '/stream/ai-sdk', launcher: '' };

/** The README's two lines. The page's query gives further attributes. */
function readmeTag(query) {
  const attributes = Object.entries({ ...README_ATTRIBUTES, ...Object.fromEntries(query) });
  const written = attributes.map(([name, value]) => `${name}="${value.replaceAll('"', '&quot;')}"`);
  return `<script src="/dist/agent-chat.js"></script><agent-chat ${written.join(' ')}></agent-chat>`;
}

const moduleTag = (src) => `<script type="module" src="${src}"></script>`;

export function htmlOf(name, query) {
  const libraries = { 'agent-chat': readmeTag(query), 'deep-chat': moduleTag('/deep-chat/deepChat.bundle.js') };
  const head = `<!doctype html><link rel="icon" href="data:,"><style>${STYLE}</style>`;
  return `${head}<body><p>A page</p>${libraries[name] ?? ''}${moduleTag(`/${name}.js`)}`;
}
