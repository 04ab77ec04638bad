// In the default protocol's worker, what the protocol can do is known at build time. With the answers written in, the
// minifier drops the engine's branches for all others.
import path from 'node:path';
import { build } from 'esbuild';
import MagicString from 'magic-string';
import { fieldsOf } from '../package/source.js';
import { nodesOf } from './syntax-tree.js';

/** The engine calls it so everywhere. mangle.js may have marked the name. */
const HOLDER = /^_?protocol(\$\$\d+)?$/;

async function loadProtocol({ statement, binding }) {
  const stdin = { contents: `${statement}\nexport default ${binding};`, resolveDir: 'src/protocols' };
  const { outputFiles } = await build({ stdin, bundle: true, write: false, format: 'esm' });
  return (await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`)).default;
}

/** By name, the source text of each member that is missing or a plain value. */
function traitsOf(protocol) {
  if (protocol.variantFor) throw new Error('The engine may be given a variant of this protocol, with other traits.');
  const isPlain = (name) => !['function', 'object'].includes(typeof protocol[name]);
  const names = fieldsOf('Protocol').map(({ name }) => name);
  return new Map(names.filter(isPlain).map((name) => [name, JSON.stringify(protocol[name]) ?? 'undefined']));
}

/** With `?.`, the protocol may be one that this worker lacks. */
function readsProtocol({ type, object, computed, optional }) {
  return type === 'MemberExpression' && !computed && !optional && HOLDER.test(object.name ?? object.property?.name);
}

export function fixedTraits(entry) {
  let traits;
  return {
    name: 'fixed-traits',
    async buildStart() {
      traits = traitsOf(await loadProtocol(entry));
    },
    transform(code, id) {
      if (!/^src.engine.(drive|stream|net)/.test(path.relative('.', id))) return null;
      const edited = new MagicString(code);
      for (const { start, end, property } of [...nodesOf(this.parse(code))].filter(readsProtocol)) {
        if (traits.has(property.name)) edited.overwrite(start, end, `(${traits.get(property.name)})`);
      }
      return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) };
    },
  };
}
