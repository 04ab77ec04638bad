import MagicString from 'magic-string';

/** An escape is matched whole, so that its backslash is never taken for the start of another. */
const ESCAPE_OR_OTHER = /\\[^]|[^\0-\x7f]/g;
const BYTE_ORDER_MARK = '\ufeff';

/**
 * A classic script that is served with no charset is read in its page's, so every file is written in ASCII.
 * esbuild escapes strings, but leaves regular expressions and tagged templates as they are. This must run after it.
 */
export const ascii = {
  name: 'ascii',
  renderChunk(code) {
    const text = new MagicString(code);
    for (const { 0: found, index } of code.matchAll(ESCAPE_OR_OTHER)) {
      const unit = found.charCodeAt(found.length - 1);
      // The mark at the start of a library's file is white space, which an escape would not be.
      if (found === BYTE_ORDER_MARK && code[index - 1] === '\n') text.remove(index, index + 1);
      else if (unit > 0x7f) text.update(index, index + found.length, `\\u${unit.toString(16).padStart(4, '0')}`);
    }
    return text.hasChanged() ? { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) } : null;
  },
};
