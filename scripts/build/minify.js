import { minifySync } from 'oxc-minify';

/** Of the minifiers that were tried, oxc's names compress best. */
export function minify() {
  return {
    name: 'minify',
    renderChunk(code, { fileName }) {
      const result = minifySync(fileName, code, { compress: { target: 'es2022' }, sourcemap: true });
      if (result.errors.length) this.error(result.errors[0].message);
      return result;
    },
  };
}
