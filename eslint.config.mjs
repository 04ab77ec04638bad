import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const LAYERS = ['model', 'chunks', 'dom', 'compat', 'protocols', 'engine', 'runtime', 'client', 'markdown', 'elements'];

/** Lets a folder import only the named layers, or single files or folders of them. */
function mayImport(folder, allowed) {
  const forbidden = LAYERS.filter((layer) => !folder.endsWith(layer) && !allowed.includes(layer));
  const exceptions = allowed.filter((entry) => entry.includes('/')).map((file) => `(?!${file}(\\.js$|/))`);
  const pattern = {
    regex: `^(\\.\\./)+(src/)?${exceptions.join('')}(${forbidden.join('|')})/`,
    message: `${folder} may import only: ${allowed.join(', ') || 'itself'}.`,
  };
  return { files: [`${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] } };
}

/** Prototype.js, which older shops have, replaces built-in methods. Any of `src` can run in a page, the engine too. */
const BROKEN_BY_PROTOTYPE = [
  [
    "CallExpression[callee.property.name='entries'][arguments.length=0]",
    'Use indexed() of model/indexed.ts, or keys().',
  ],
  ["MemberExpression[object.name='Array'][property.name='from']", 'Spread into an array, and map that.'],
  [
    'CallExpression[callee.property.name=/^(map|filter|some|every|find)$/] > :function[params.length>2]',
    'The callback gets no third argument, so name the array.',
  ],
  ['CallExpression[callee.property.name=/^(starts|ends)With$/][arguments.length>1]', 'Slice the text first.'],
  ["CallExpression[callee.property.name='scrollTo']", 'Set scrollTop or scrollLeft.'],
].map(([selector, remedy]) => ({ selector, message: `Prototype.js breaks this in a host's page. ${remedy}` }));

export default tseslint.config(
  { ignores: ['**/dist', '**/node_modules', '**/.cache'] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['{src,sw,demo}/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{src,sw}/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: { 'import-x/extensions': ['.ts'], 'import-x/resolver-next': [createTypeScriptImportResolver()] },
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
  },
  { files: ['src/**/*.ts'], rules: { 'no-restricted-syntax': ['error', ...BROKEN_BY_PROTOTYPE] } },
  // Lit binds a template's listeners to the element that renders it.
  { files: ['src/elements/**/*.ts'], rules: { '@typescript-eslint/unbound-method': 'off' } },
  mayImport('src/model', []),
  mayImport('src/chunks', ['model']),
  mayImport('src/dom', []),
  mayImport('src/sandbox', ['model']),
  mayImport('src/compat', ['model', 'engine', 'protocols/names']),
  mayImport('src/protocols', ['model']),
  mayImport('src/engine', ['model', 'compat', 'protocols/protocol', 'protocols/names', 'protocols/clues']),
  mayImport('src/runtime', ['model', 'compat', 'engine', 'protocols']),
  mayImport('src/client', [
    'model',
    'chunks',
    'compat',
    'engine/wire',
    'protocols/protocol',
    'protocols/names',
    'protocols/lists',
    'protocols/apps',
  ]),
  // A draft's files go into the engine's database without passing through the engine.
  mayImport('src/client/files', ['model', 'compat', 'engine/wire', 'engine/store/keys', 'runtime/storage']),
  mayImport('src/relay', ['model', 'engine/wire', 'protocols/protocol', 'client']),
  mayImport('src/markdown', ['chunks', 'dom']),
  mayImport('src/elements', ['model', 'chunks', 'dom', 'client', 'markdown']),
  mayImport('sw', ['runtime', 'protocols/registry']),
  // A protocol's folder holds the entry of its worker, which belongs to the layer of `sw`.
  {
    files: ['src/protocols/*/worker.ts'],
    languageOptions: { parserOptions: { projectService: false, project: 'sw/tsconfig.json' } },
    rules: { 'no-restricted-imports': 'off' },
  },
);
