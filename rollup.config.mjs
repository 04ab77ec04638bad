import { rmSync } from 'node:fs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { fixedTraits } from './scripts/build/fixed-traits.js';
import { hashOfSources } from './scripts/build/hash.js';
import { findInnerFields } from './scripts/build/inner-fields.js';
import { start } from './scripts/build/loader.js';
import { dropUncalledMethods, mangleMembers } from './scripts/build/mangle.js';
import { arrowsForCalls, inline, minify } from './scripts/build/minify.js';
import { DEFAULT_PROTOCOL, oneProtocol, PROTOCOLS, workersAsAssets } from './scripts/build/one-protocol.js';
import { orderModules } from './scripts/build/order.js';
import { minifyTemplates, styleSheets, typescript } from './scripts/build/typescript.js';

rmSync('dist', { recursive: true, force: true });

// `npm run build -- --environment QUICK` leaves out what only a release needs.
const isQuick = !!process.env.QUICK;
const members = isQuick ? undefined : mangleMembers();
const membersOfDefault = isQuick ? undefined : mangleMembers({ takesCustomProtocols: false });

const sources = () => [typescript(), minifyTemplates(), styleSheets(), nodeResolve({ browser: true })];
const innerFields = isQuick ? undefined : findInnerFields();
// A second pass finds what the first one's changes laid open.
const shrink = ({ shorten }, fields) => [shorten, inline(), arrowsForCalls(), minify(fields), minify()];
const classic = {
  dir: 'dist',
  sourcemap: true,
  generatedCode: { preset: 'es2015', symbols: false },
};

/** A trimmed worker takes no custom protocol, so it can do without the parts of the engine that its own never uses. */
function worker(name, protocol, { isTrimmed = false } = {}) {
  const own = isTrimmed ? membersOfDefault : members;
  return {
    input: { [name]: isTrimmed ? 'sw/listen.ts' : 'sw/index.ts' },
    plugins: [
      protocol && oneProtocol(protocol, isTrimmed),
      own?.mark,
      ...sources(),
      isTrimmed && fixedTraits(protocol),
      orderModules(),
    ],
    output: {
      ...classic,
      format: 'iife',
      name: 'AgentChat',
      plugins: own && [minify(), dropUncalledMethods(), ...shrink(own, innerFields)],
    },
  };
}

const IN_SHELL =
  /src.(index|client.(memory|transport.(channel|workers))|engine.wire.(database|scopes)|elements.common.language)\.ts$/;

const builds = [
  {
    input: { 'agent-chat': 'src/index.ts' },
    // Chunks take Lit and the model from the page script, instead of bringing their own.
    preserveEntrySignatures: 'allow-extension',
    plugins: [members?.mark, ...sources(), orderModules()],
    output: {
      ...classic,
      format: 'amd',
      plugins: members && shrink(members),
      // The hash keeps a cached page script from meeting a chunk of another version.
      chunkFileNames: `agent-chat-[name]-${hashOfSources(isQuick)}.js`,
      // Else the little that the launcher shares with the chat would be two more files to fetch.
      manualChunks: (id) => (IN_SHELL.test(id) ? 'agent-chat' : undefined),
      minifyInternalExports: true,
      banner: ({ isEntry }) => (isEntry ? `(${start})((AGENT_CHAT_SCRIPT, define) => {` : '((define) => {'),
      footer: ({ isEntry }) => (isEntry ? '});' : '})(document.currentScript.define);'),
    },
  },
  worker('agent-chat-sw'),
  ...PROTOCOLS.map((protocol) => worker(`agent-chat-sw-${protocol.name}`, protocol)),
  worker('agent-chat-sw-default', DEFAULT_PROTOCOL, { isTrimmed: true }),
  {
    input: {
      index: 'src/index.ts',
      client: 'src/client/index.ts',
      markdown: 'src/elements/markdown/index.ts',
      worker: 'sw/index.ts',
    },
    external: /^lit($|\/)/,
    plugins: [workersAsAssets(), ...sources()],
    output: { dir: 'dist/esm', sourcemap: true, chunkFileNames: 'chunks/[name]-[hash].js' },
  },
];

export default isQuick ? builds.slice(0, 2) : builds;
