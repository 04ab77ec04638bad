// A minifier shortens variables and drops unused functions, but leaves the members of a class alone. In the scripts,
// nothing outside can reach most of those either, so these plugins do the same for them. Libraries are not touched,
// and neither is the build for bundlers.
import path from 'node:path';
import { transform } from 'esbuild';
import MagicString from 'magic-string';
import ts from 'typescript';
import { findHiddenMembers } from './class-members.js';
import { nodesOf } from './syntax-tree.js';
import { findUnusedMembers } from './unused-members.js';

/** In the order in which the minifier names variables, which compresses best. */
const LETTERS = 'etnriaoscludfpmhgvybxSCwTEDOkAjMNPFILRzBVHUWGKqJYXZQ';
const MARKED = /^\w+\$\$\d+$/;

const isMarkedMethod = ({ type, key }) => type === 'MethodDefinition' && MARKED.test(key.name);

function markedText({ parent, text }, marked) {
  if (ts.isShorthandPropertyAssignment(parent)) return `${text}: ${marked}`;
  return ts.isBindingElement(parent) && !parent.propertyName ? `${marked}: ${text}` : marked;
}

/** Each as `{ node, text }`. */
function editsOf({ declarations, mentions }, marked, isUnused) {
  return isUnused
    ? declarations.map((node) => ({ node, text: '' }))
    : mentions.map((node) => ({ node, text: markedText(node, marked) }));
}

/** For a bundle of one file, which may hold fewer of a class's users than the source does. */
export function dropUncalledMethods() {
  return {
    name: 'drop-uncalled-methods',
    renderChunk(code) {
      const edited = new MagicString(code);
      const methods = new Set([...nodesOf(this.parse(code))].filter(isMarkedMethod));
      for (let count; count !== methods.size;) {
        const names = edited.toString().match(/\w+\$\$\d+/g);
        count = methods.size;
        for (const method of methods) {
          if (names.filter((name) => name === method.key.name).length > 1) continue;
          edited.remove(method.start, method.end);
          methods.delete(method);
        }
      }
      return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) };
    },
  };
}

/** `mark` goes before the types are stripped, and `shorten` on the output. A custom protocol is given a `Writer`. */
export function mangleMembers({ takesCustomProtocols = true } = {}) {
  const mangleCache = {};
  const edits = [];
  const classes = findHiddenMembers(takesCustomProtocols ? ['Writer'] : []);
  const unused = findUnusedMembers(classes.flat());
  for (const [classIndex, members] of classes.entries()) {
    for (const [rank, member] of members.toSorted((a, b) => b.mentions.length - a.mentions.length).entries()) {
      const marked = `${member.name.replace('#', '_')}$$${classIndex}`;
      mangleCache[marked] = LETTERS[rank] ?? `_${rank}`;
      edits.push(...editsOf(member, marked, unused.has(member)));
    }
  }

  function mark(code, id) {
    const own = edits.filter(({ node }) => path.resolve(node.getSourceFile().fileName) === id);
    if (!own.length) return null;
    const edited = new MagicString(code);
    // A member that goes takes the edits inside it along, so it comes last.
    for (const { node, text } of own.toSorted((a, b) => a.node.getWidth() - b.node.getWidth())) {
      edited.overwrite(node.getStart(), node.end, text);
    }
    return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) };
  }

  const shorten = (code) => transform(code, { mangleProps: MARKED, mangleCache, sourcemap: true });
  return {
    mark: { name: 'mark-members', transform: mark },
    shorten: { name: 'shorten-members', renderChunk: shorten },
  };
}
