import MagicString from 'magic-string';

/** Options that src/markdown never sets. */
const UNSET_OPTIONS = new Set(['pedantic', 'breaks', 'hooks', 'silent']);
/** Extensions that it never gives. */
const UNUSED_EXTENSIONS = new Set(['inline', 'startBlock', 'startInline']);

function walk(node, visit) {
  if (visit(node)) return;
  for (const child of Object.values(node).flat()) if (child?.type) walk(child, visit);
}

const readsFrom = ({ object }, name) => object?.property?.name === name;

/** Gives the patterns in marked's internal tables short names. */
function shortenRuleNames(program, code, edited) {
  const names = new Map();
  walk(program, ({ type, key }) => {
    if (type !== 'Property' || !/[A-Z]/.test(key.name)) return;
    const isUsed = new RegExp(`\\.(other|inline|block)\\.${key.name}\\b`).test(code);
    if (isUsed) names.set(key.name, names.get(key.name) ?? `$${names.size.toString(36)}`);
  });
  walk(program, ({ key, property }) => {
    const name = key ?? property;
    if (names.has(name?.name)) edited.update(name.start, name.end, names.get(name.name));
  });
}

/**
 * marked ships as one module that sets up its HTML renderer on load, so a bundler must keep all of it.
 * This marks that set-up as unused and settles the options that we never change, which leaves the lexer.
 * test/build/marked.test.js checks that the result gives the same tokens.
 */
export function trimMarked() {
  return {
    name: 'trim-marked',
    transform(code, id) {
      if (!/[\\/]marked\.esm\.js$/.test(id)) return null;
      const edited = new MagicString(code);
      const program = this.parse(code);
      shortenRuleNames(program, code, edited);
      for (const statement of program.body) {
        if (statement.type === 'ExpressionStatement') {
          edited.remove(statement.start, statement.end);
          continue;
        }
        walk(statement, (node) => {
          const name = node.property?.name ?? node.key?.name;
          const isUnset =
            (UNSET_OPTIONS.has(name) && readsFrom(node, 'options')) ||
            (UNUSED_EXTENSIONS.has(name) && readsFrom(node, 'extensions'));
          const isUnusedGrammar = UNSET_OPTIONS.has(name) && node.value?.type === 'Identifier';
          const unused = isUnset ? node : isUnusedGrammar && node.value;
          if (unused) edited.update(unused.start, unused.end, '(void 0)');
          return unused;
        });
        for (const { init } of statement.declarations ?? []) {
          if (!/^(Call|New|Object|Member)Expression$/.test(init?.type)) continue;
          edited.appendLeft(init.start, '/*#__PURE__*/(()=>(').prependRight(init.end, '))()');
        }
      }
      return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) };
    },
  };
}
