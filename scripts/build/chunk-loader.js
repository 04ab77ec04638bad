// The chunks of `agent-chat.js` are classic scripts, because `import()` from another origin would need CORS headers on
// them. Rollup writes them as AMD modules, and this is as much of an AMD loader as those need.

/**
 * Runs in the page: the build puts its text into `agent-chat.js`.
 * `main` is given the object that `src/client/transport/script.ts` calls a `PageScript`, and a `define`.
 */
function start(main) {
  if (typeof document === 'undefined' || self.AgentChat?.registerProtocol) return;
  const tag = document.currentScript?.src
    ? document.currentScript
    : [...document.scripts].find(({ src }) => /\/agent-chat(\.min)?\.js($|[?#])/.test(src));
  // A script that another module imports has no tag.
  const url = tag?.src ?? /https?:\/\/.+?(?=:\d+:\d+)/.exec(new Error().stack)?.[0];
  const page = { url };
  const modules = new Map();

  const require = ([name], resolve, reject) => load(name).then(resolve, reject);

  async function evaluate(names, factory) {
    const exports = {};
    const needs = names.map((name) => ({ require, exports })[name] ?? load(name));
    factory(...(await Promise.all(needs)));
    return exports;
  }

  function fetchFrom(url, name) {
    return new Promise((resolve, reject) => {
      const script = document.createElement('script');
      script.define = (names, factory) => resolve(factory ? evaluate(names, factory) : evaluate([], names));
      // A chunk has called `define` by then. A site's page for unknown paths has not.
      script.onload = script.onerror = () => {
        script.remove();
        reject(new Error(`${script.src} is missing`));
      };
      if (tag?.nonce) script.nonce = tag.nonce;
      script.crossOrigin = tag?.crossOrigin;
      // The files are ASCII, which only a UTF-16 page would misread.
      script.charset = 'utf-8';
      script.src = page.trust(new URL(`${name}.js`, url ?? document.baseURI).href);
      document.head.append(script);
    });
  }

  async function fetchModule(name) {
    const tried = page.url;
    try {
      return await fetchFrom(tried, name);
    } catch (error) {
      page.url = page.spareUrl ?? page.url;
      if (page.url === tried) throw error;
      return fetchFrom(page.url, name);
    }
  }

  async function load(name) {
    if (!modules.has(name)) modules.set(name, fetchModule(name));
    try {
      return await modules.get(name);
    } catch (error) {
      modules.delete(name);
      throw error;
    }
  }

  main(page, (names, factory) => {
    const exports = {};
    modules.set('./agent-chat', exports);
    factory(...names.map((name) => ({ require, exports })[name]));
    self.AgentChat = { registerProtocol: exports.registerProtocol };
  });
}

/** Gives each file a `define` of ours, so that a site's own AMD loader is left alone. */
export const chunkLoader = {
  name: 'chunk-loader',
  banner: ({ isEntry }) => (isEntry ? `(${start})((AGENT_CHAT_SCRIPT, define) => {` : '((define) => {'),
  footer: ({ isEntry }) => (isEntry ? '});' : '})(document.currentScript.define);'),
};
