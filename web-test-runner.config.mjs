import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { chromeLauncher } from '@web/test-runner';
import { transform } from 'esbuild';
import { bundleLowlight } from './test/browser/markdown/bundle-lowlight.js';
import { chromeArgs, findChrome } from './test/support/chrome.js';

const HOST = '127.0.0.1';
const root = new URL('.', import.meta.url);
const tsconfigRaw = fs.readFileSync(new URL('tsconfig.json', root), 'utf8');

/** Serves TypeScript sources, which import each other by the names of their compiled files. */
const typescript = {
  name: 'typescript',
  resolveMimeType: ({ path }) => (path.endsWith('.ts') ? 'js' : undefined),
  resolveImport({ source, context }) {
    if (!/^\..*\.js$/.test(source)) return undefined;
    const typed = source.replace(/js$/, 'ts');
    return fs.existsSync(new URL(typed, new URL(`.${context.path}`, root))) ? typed : undefined;
  },
  async transform({ path, body }) {
    if (!path.endsWith('.ts')) return undefined;
    const options = { loader: 'ts', target: 'es2022', sourcefile: path, sourcemap: 'inline', tsconfigRaw };
    return (await transform(body, options)).code;
  },
};

/** Serves a library's style sheet as the build does: as a module that has its text. */
const styleSheets = {
  name: 'style-sheets',
  resolveMimeType: ({ path }) => (path.endsWith('.css') ? 'js' : undefined),
  transform: ({ path, body }) => (path.endsWith('.css') ? `export default ${JSON.stringify(body)};` : undefined),
};

/** Given 127.0.0.1 or localhost, the runner listens on all interfaces, and macOS has no other loopback address. */
const loopbackOnly = {
  name: 'loopback-only',
  serverStart({ server }) {
    const listen = server.listen.bind(server);
    server.listen = (options, onListening) => listen({ ...options, host: HOST }, onListening);
  },
};

/** Pages have no environment to read `EXPLORE` from. */
const explore = {
  name: 'explore',
  transform: ({ path, body }) =>
    path === '/test/support/property.js'
      ? body.replace('process.env.EXPLORE', JSON.stringify(process.env.EXPLORE ?? 0))
      : undefined,
};
const patience = Number(process.env.EXPLORE) || 1;

export default {
  rootDir: fileURLToPath(root),
  files: 'test/browser/**/*.test.js',
  hostname: HOST,
  concurrency: 1,
  nodeResolve: { exportConditions: ['browser', 'production'] },
  plugins: [loopbackOnly, typescript, styleSheets, bundleLowlight, explore],
  browsers: [chromeLauncher({ launchOptions: { executablePath: await findChrome(), args: chromeArgs } })],
  testFramework: { config: { timeout: 60_000 * patience, retries: 0 } },
  testsFinishTimeout: 300_000 * patience,
};
