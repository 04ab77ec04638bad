import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { transform } from 'esbuild';
import MagicString from 'magic-string';
import { nodesOf } from './syntax-tree.js';

const LITERAL_TAGS = new Set(['css', 'html', 'svg']);

/** Strips types. `npm run typecheck` checks them. */
export function typescript() {
  return {
    name: 'typescript',
    resolveId(source, importer) {
      if (!importer?.endsWith('.ts') || !source.startsWith('.')) return null;
      const path = resolve(dirname(importer), source.replace(/\.js$/, '.ts'));
      return existsSync(path) ? path : null;
    },
    transform(code, id) {
      if (!id.endsWith('.ts')) return null;
      const tsconfigRaw = { compilerOptions: { useDefineForClassFields: false, verbatimModuleSyntax: true } };
      return transform(code, { loader: 'ts', target: 'es2022', sourcemap: true, sourcefile: id, tsconfigRaw });
    },
  };
}

/** Makes a module of a library's style sheet, with its text as the default export. */
export function styleSheets() {
  return {
    name: 'style-sheets',
    async transform(code, id) {
      if (!id.endsWith('.css')) return null;
      const { code: text } = await transform(code, { loader: 'css', minify: true });
      return { code: `export default ${JSON.stringify(text)};`, map: { mappings: '' } };
    },
  };
}

const isLiteralTemplate = ({ type, tag }) => type === 'TaggedTemplateExpression' && LITERAL_TAGS.has(tag.name);

/** Takes the indentation out of Lit's templates, and minifies its styles. */
export function minifyTemplates() {
  return {
    name: 'minify-templates',
    async transform(code, id) {
      if (!id.endsWith('.ts') || !/\b(css|html|svg)`/.test(code)) return null;
      const edited = new MagicString(code);
      for (const { tag, quasi } of [...nodesOf(this.parse(code))].filter(isLiteralTemplate)) {
        for (const { start, end, value } of quasi.quasis) {
          if (start === end) continue;
          const isWholeSheet = tag.name === 'css' && quasi.quasis.length === 1;
          const minified = isWholeSheet
            ? (await transform(value.cooked, { loader: 'css', minify: true })).code.trim().replace(/[\\`]/g, '\\$&')
            : value.raw.replace(/\s*\n\s*/g, ' ');
          edited.update(start, end, minified);
        }
      }
      return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) };
    },
  };
}
