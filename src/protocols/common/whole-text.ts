import type { Out } from './decoding.js';

/** Makes a part's text this one, for a server that repeats what it has streamed. Only the new end is stored. */
export function setProse(out: Out, type: 'text' | 'reasoning', id: string, text: string): void {
  const shown = out.find(id, type)?.text ?? '';
  if (text.startsWith(shown)) out[type](text.slice(shown.length), id);
  else if (text) out.put({ id, type, text });
  else out.remove(id);
}
