import { minify as minifyWithSwc } from '@swc/core';
import { minifySync } from 'oxc-minify';

/** Inlines the functions that are called once, which oxc does not. */
export function inline() {
  return {
    name: 'inline',
    renderChunk: (code) => minifyWithSwc(code, { ecma: 2022, module: false, compress: { passes: 3 }, sourceMap: true }),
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
