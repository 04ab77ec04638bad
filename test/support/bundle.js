import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const built = (name) => fileURLToPath(new URL(`../../dist/esm/${name}.js`, import.meta.url));
const alias = {
  'agent-chat': built('index'),
  'agent-chat/client': built('client'),
  'agent-chat/worker': built('worker'),
};

/** Bundles a host's script, which imports the built package by its name, as a host's bundler would. */
export async function bundle(contents, files = {}) {
  const hostFiles = {
    name: 'host-files',
    setup(plugin) {
      plugin.onResolve({ filter: /^\.\// }, ({ path }) => (files[path] ? { path, namespace: 'host' } : undefined));
      plugin.onLoad({ filter: /./, namespace: 'host' }, ({ path }) => ({ contents: files[path] }));
    },
  };
  const stdin = { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) };
  const { outputFiles } = await build({
    stdin,
    alias,
    bundle: true,
    write: false,
    plugins: [hostFiles],
    logLevel: 'error',
  });
  return outputFiles[0].text;
}
