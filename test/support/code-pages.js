/** Text in a code page of one byte a character, by the platform's own table. */
export function inCodePage(text, encoding) {
  const everyByte = new Uint8Array(256).map((_, byte) => byte);
  // Node 20 takes Windows-1252 for Latin-1, unless it decodes a stream.
  const table = new TextDecoder(encoding).decode(everyByte, { stream: true });
  return Uint8Array.from(text, (character) => table.indexOf(character));
}
