// The answers that are streamed. They are the same on every run.
const WORDS =
  'the worker keeps each answer while pages come and go so nothing that was shown is ever lost or doubled'.split(' ');

export const LAST_WORD = 'FINIS';
/** The source of a pattern that finds any part of an answer. */
export const ANY_WORD = WORDS.join('|');

const words = (count, from) =>
  Array.from({ length: count }, (_, at) => WORDS[(from * 7 + at * 3) % WORDS.length]).join(' ');
const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('\n');

const item = (at) => `- **${words(2, at)}** ${words(6, at + 1)}`;
const statement = (at) => `const value${at} = measure("${words(2, at)}", ${at});`;
const row = (at) => `| ${words(2, at)} | ${at} | ${words(3, at + 2)} |`;
const TABLE_HEAD = '| Name | Count | Note |\n|---|--:|---|\n';

export const section = (at) =>
  [
    `## Section ${at}`,
    `${words(18, at)} \`code\` ${words(12, at + 1)} *${words(2, at)}* and [a link](/page/${at}).`,
    lines(3, (line) => item(at + line)),
    `\`\`\`js\n${lines(2, (line) => statement(at + line))}\n\`\`\``,
    TABLE_HEAD + lines(2, (line) => row(at + line)),
    '',
  ].join('\n\n');

/** How each shape opens, grows and closes. */
const SHAPES = {
  mixed: ['', section, ''],
  paragraph: ['', (at) => `${words(9, at)} **${words(1, at)}**. `, ''],
  list: ['', (at) => `${item(at)}\n`, ''],
  code: ['```js\n', (at) => `${statement(at)}\n`, '```'],
  table: [TABLE_HEAD, (at) => `${row(at)}\n`, ''],
};

/** About `count` deltas of four characters, and then the last word. */
export function deltasOf(shape, count) {
  // Each delta is its own number, so that the page can tell which one it shows.
  if (shape === 'numbers')
    return [...Array.from({ length: count }, (_, at) => `${at % 80 ? ' ' : '\n\n'}n${at}`), ` ${LAST_WORD}`];
  const [opening, piece, closing] = SHAPES[shape];
  let text = opening;
  for (let at = 0; text.length < count * 4; at++) text += piece(at);
  return [...`${text}${closing}\n\n`.match(/[^]{1,4}/g), LAST_WORD];
}

/** Questions and answers in turn, which end in the last word. Each answer has a heading, a list, code and a table. */
export function history(count) {
  return Array.from({ length: count }, (_, at) => ({
    role: at % 2 ? 'assistant' : 'user',
    text: at % 2 ? `${section(at)}${words(30, at)}. ${at === count - 1 ? LAST_WORD : 'End'}` : `${words(12, at)}?`,
  }));
}
