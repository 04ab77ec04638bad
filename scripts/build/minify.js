import { minify as minifyWithSwc } from '@swc/core';
import MagicString from 'magic-string';
import { minifySync } from 'oxc-minify';
import { nodesOf } from './syntax-tree.js';

/** Inlines the functions that are called once, which oxc does not. */
export function inline() {
  return {
    name: 'inline',
    renderChunk: (code) => minifyWithSwc(code, { ecma: 2022, module: false, compress: { passes: 3 }, sourceMap: true }),
  };
}

const needsOwnScope = ({ type, name }) => /^(ThisExpression|MetaProperty)$/.test(type) || name === 'arguments';

/** Inlining leaves `function () {}()` behind. An arrow is shorter, and the same unless it needs a `this` of its own. */
export function arrowsForCalls() {
  return {
    name: 'arrows-for-calls',
    renderChunk(code) {
      const edited = new MagicString(code);
      for (const { type, callee } of nodesOf(this.parse(code))) {
        if (type !== 'CallExpression' || callee.type !== 'FunctionExpression') continue;
        if (callee.id || callee.generator || [...nodesOf(callee)].some(needsOwnScope)) continue;
        edited.update(callee.start, code.indexOf('(', callee.start), callee.async ? '(async' : '(');
        edited.appendLeft(callee.body.start, '=>').appendLeft(callee.end, ')');
      }
      return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) };
    },
  };
}

/** Of the minifiers that were tried, oxc's names compress best. It shortens `fields` too, so give those for one file only. */
export function minify(fields) {
  const mangleProps = fields && { include: new RegExp(`^(${fields.join('|')})$`) };
  return {
    name: 'minify',
    renderChunk(code, { fileName }) {
      const result = minifySync(fileName, code, { compress: { target: 'es2022' }, mangleProps, sourcemap: true });
      if (result.errors.length) this.error(result.errors[0].message);
      return result;
    },
  };
}
