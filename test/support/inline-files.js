const FRAME = /(?:^|\n\n)<file name=(".*")>\n([^]*?\n)<\/file>/g;

/** Splits a message's text into the visitor's words and the text files that follow them, as `{ name, text }`. */
export function splitInlineFiles(message) {
  const files = [...message.matchAll(FRAME)].map(([, name, text]) => ({ name: JSON.parse(name), text }));
  return { words: message.replace(FRAME, ''), files };
}
