export const RETURNS = { url: 'https://docs.test/returns', title: 'Returns' };
export const PRICES = { url: 'https://docs.test/prices', title: 'Prices' };

/** A chunk of Chat Completions, and an annotation in one. */
export const chunk = (delta, fields) => ({ choices: [{ delta }], ...fields });
export const cited = (source, end_index) => ({ type: 'url_citation', url_citation: { ...source, end_index } });

/** The frames in which each protocol cites a source in the middle of the same sentence. */
export const SCENES = {
  openai: [
    chunk({ content: 'You have 30 days to send it back.' }),
    chunk({ annotations: [cited(RETURNS, 16)] }),
    '[DONE]',
  ],
  'openai-responses': [
    { type: 'response.output_text.delta', output_index: 0, delta: 'You have 30 days to send it back.' },
    { type: 'response.output_text.annotation.added', output_index: 0, annotation: { ...RETURNS, end_index: 16 } },
    { type: 'response.completed', response: {} },
  ],
  'ai-sdk': [
    { type: 'text-delta', id: 't', delta: 'You have 30 days to send it back.' },
    { type: 'text-end', id: 't', citations: [{ source: { id: 's', ...RETURNS }, endIndex: 16 }] },
    '[DONE]',
  ],
  inkeep: [
    { type: 'text-delta', id: 't', delta: 'You have 30 days ' },
    {
      type: 'data-artifact',
      data: { artifactId: 'a', type: 'citation', name: 'Processing...', artifactSummary: RETURNS },
    },
    { type: 'text-delta', id: 't', delta: 'to send it back.' },
    '[DONE]',
  ],
  'zeta-alpha': [
    {
      sender: 'bot',
      content: 'You have 30 days<sup>1</sup> to send it back.',
      evidences: [{ anchor_text: '<sup>1</sup>', document_hit_url: RETURNS.url, text_extract: '<b>30</b> days' }],
    },
  ],
};

/** The text of an answer's blocks, with each mark as `{number → link}`, and bold and code as Markdown. It stands alone. */
export function writeBlocks(blocks) {
  const write = (node) => {
    const inner = node.data ?? [...node.childNodes].map(write).join('');
    if (node.className === 'citation') return `{${inner}${node.firstChild.href?.replace(/.*\//, ' → ') ?? ''}}`;
    return { STRONG: `**${inner}**`, CODE: `\`${inner}\`` }[node.tagName] ?? inner;
  };
  return blocks.map(write);
}
