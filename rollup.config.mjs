import { readdirSync } from 'node:fs';
import minifyTemplates from '@lit-labs/rollup-plugin-minify-html-literals';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import stripTypes, { minify } from 'rollup-plugin-esbuild';
import styleSheets from 'rollup-plugin-import-css';
import license from 'rollup-plugin-license';
import { tsImport } from 'tsx/esm/api';
import { ascii } from './scripts/build/ascii.js';
import { chunkLoader } from './scripts/build/chunk-loader.js';
import { sandboxPage } from './scripts/build/sandbox-page.js';
import { workerUrls } from './scripts/build/worker-urls.js';

const { DEFAULT_PROTOCOL, PROTOCOL_NAMES } = await tsImport('./src/protocols/names.ts', import.meta.url);

const target = 'es2022';

function sources() {
  // Space between inline elements shows, so a run of it becomes one space and never none.
  const minifyOptions = { conservativeCollapse: true, removeEmptyAttributes: false };
  return [
    minifyTemplates({ include: 'src/{elements,markdown}/**', failOnError: true, options: { minifyOptions } }),
    stripTypes({ target }),
    styleSheets({ minify: true }),
    nodeResolve({ browser: true }),
    commonjs({ include: 'node_modules/**' }),
  ];
}

const classicScript = { dir: 'dist', sourcemap: true, generatedCode: 'es2015', plugins: [minify({ target }), ascii] };

function notices(libraries) {
  const notice = ({ name, version, license, licenseText }) =>
    `${name} ${version} (${license})\n\n${licenseText.trim()}\n`;
  return libraries.map(notice).join('\n\n');
}

// A library's top-level `this` is the global object, as it is in a classic script.
const context = 'globalThis';

const pageScript = {
  context,
  input: { 'agent-chat': 'src/index.ts' },
  // Chunks take Lit and the model from the page script, instead of bringing their own.
  preserveEntrySignatures: 'allow-extension',
  plugins: [
    ...sources(),
    chunkLoader,
    // This build has every library, since a page can run the engine too.
    license({ thirdParty: { output: { file: 'dist/THIRD-PARTY-NOTICES.txt', template: notices } } }),
  ],
  output: {
    ...classicScript,
    format: 'amd',
    // The hash keeps a cached page script from meeting a chunk of another version.
    chunkFileNames: 'agent-chat-[name]-[hash].js',
    hashCharacters: 'hex',
    minifyInternalExports: true,
  },
};

function worker(input, files) {
  const output = files.map((file) => ({ ...classicScript, format: 'iife', name: 'AgentChat', entryFileNames: file }));
  return { input, context, plugins: sources(), output };
}

/** Pages ask for the default protocol's worker as `default`, and hosts may name it by its protocol. */
function workerFilesOf(protocol) {
  const names = protocol === DEFAULT_PROTOCOL ? ['default', protocol] : [protocol];
  return names.map((name) => `agent-chat-sw-${name}.js`);
}

const RELAY_WORKER = 'agent-chat-sw-relay.js';

/** Each folder of src/relay is the entry for one other interface. */
const interfaces = readdirSync('src/relay', { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => [name, `src/relay/${name}/index.ts`]);

// It is left readable, since a site may want to check what guards it.
const sandbox = {
  input: 'src/sandbox/page.ts',
  plugins: [stripTypes({ target })],
  output: { file: 'dist/agent-chat-sandbox.html', format: 'iife', plugins: [sandboxPage] },
};

const modules = {
  context,
  input: {
    index: 'src/index.ts',
    client: 'src/client/index.ts',
    markdown: 'src/elements/markdown/index.ts',
    worker: 'sw/index.ts',
    ...Object.fromEntries(interfaces),
  },
  external: [/^lit($|\/)/, 'ai', '@tanstack/ai-client'],
  plugins: [workerUrls([...PROTOCOL_NAMES.map((protocol) => workerFilesOf(protocol)[0]), RELAY_WORKER]), ...sources()],
  // An app's bundler may make classic scripts of these.
  output: { dir: 'dist/esm', sourcemap: true, chunkFileNames: 'chunks/[name]-[hash].js', plugins: [ascii] },
};

export default [
  pageScript,
  worker('sw/index.ts', ['agent-chat-sw.js']),
  ...PROTOCOL_NAMES.map((protocol) => worker(`src/protocols/${protocol}/worker.ts`, workerFilesOf(protocol))),
  worker('sw/relay.ts', [RELAY_WORKER]),
  sandbox,
  modules,
];
