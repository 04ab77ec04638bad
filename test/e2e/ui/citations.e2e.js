import assert from 'node:assert/strict';
import { test, untilEqual } from '../../support/e2e.js';
import { assertAccessible } from './support.js';

const RETURNS = { url: 'https://docs.test/returns', title: 'Returns' };
const PRICES = { url: 'https://docs.test/prices', title: 'Prices' };

/** Shows the answer that a server gives in these frames. */
async function openAnswer({ site, open }, protocol, frames, attributes) {
  site.mount('/api/', (request, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    const event = protocol === 'zeta-alpha' ? 'event: new_message\n' : '';
    response.end(
      frames.map((frame) => `${event}data: ${frame === '[DONE]' ? frame : JSON.stringify(frame)}\n\n`).join(''),
    );
  });
  const tab = await open({ attributes: { protocol, endpoint: '/api/chat', ...attributes } });
  await tab.send('Go');
  await tab.untilShown('Sources');
  return tab;
}

/** The answer's blocks, with each mark as `{number → link}`, and bold and code as Markdown. */
const blocksIn = (tab) =>
  tab.chat.locator('.answer > .md :is(p, td, pre)').evaluateAll((blocks) => {
    const write = (node) => {
      const inner = node.data ?? [...node.childNodes].map(write).join('');
      if (node.className === 'citation') return `{${inner}${node.firstChild.href?.replace(/.*\//, ' → ') ?? ''}}`;
      return { STRONG: `**${inner}**`, CODE: `\`${inner}\`` }[node.tagName] ?? inner;
    };
    return blocks.map(write);
  });

const chunk = (delta, fields) => ({ choices: [{ delta }], ...fields });
const cited = (source, end_index) => ({ type: 'url_citation', url_citation: { ...source, end_index } });
const SENTENCE = 'You have 30 days{1 → returns} to send it back.';

const SCENES = {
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

for (const [protocol, frames] of Object.entries(SCENES)) {
  test(`${protocol}: a citation is a numbered link inside its sentence, also after a reload`, async (world) => {
    const tab = await openAnswer(world, protocol, frames);
    await untilEqual(() => blocksIn(tab), [SENTENCE]);
    await tab.reload();
    await untilEqual(() => blocksIn(tab), [SENTENCE]);
    assert.doesNotMatch(await tab.chat.getByRole('log').innerText(), /<|Processing/);
  });
}

test('a mark breaks no Markdown, and takes the place of no code', async (world) => {
  const content = [
    '🧵 **It is free.** Use `a[1]` here[1][2], see [the list](https://docs.test/list) or https://docs.test/a today.',
    '| Plan |\n|---|\n| Free |',
    '```\nb[2]\n```',
  ].join('\n\n');
  const after = (words) => [...content.slice(0, content.indexOf(words) + words.length)].length;
  const annotations = ['free.**', '`a[', '[the', 'docs.test/a', 'Free |\n', 'b[2]\n```'].map((words) =>
    cited(PRICES, after(words)),
  );
  const frames = [chunk({ content }, { citations: [RETURNS.url, PRICES.url] }), chunk({ annotations }), '[DONE]'];
  const tab = await openAnswer(world, 'openai', frames);
  const mark = '{2 → prices}';
  await untilEqual(
    () => blocksIn(tab),
    [
      `🧵 **It is free.**${mark} Use \`a[1]\`${mark} here{1 → returns}${mark}, see the list${mark} or https://docs.test/a${mark} today.`,
      `Free${mark}`,
      '`b[2]`',
    ],
  );
  await tab.chat.getByRole('link', { name: '2: Prices' }).first().waitFor();
  await assertAccessible(tab, 'citations');
});

test('a mark breaks no formula, and still shows between prices', async (world) => {
  const content = 'So $a[1] + b$ and \\(c[2]\\) cost $5[1] or $10.';
  const frames = [
    chunk({ content }, { citations: [RETURNS.url, PRICES.url] }),
    chunk({ annotations: [cited(PRICES, content.indexOf('+'))] }),
    '[DONE]',
  ];
  const tab = await openAnswer(world, 'openai', frames);
  const formulas = tab.chat.locator('.md-math:has(math) > .md-tex');
  await untilEqual(() => formulas.allTextContents(), ['$a[1] + b$', '\\(c[2]\\)']);
  await untilEqual(() => tab.chat.locator('.md .citation').allTextContents(), ['2', '1']);
});

test('a source whose link is not safe gets a mark without one', async (world) => {
  const annotations = [cited({ url: 'javascript:alert(1)', title: 'Trap' }, 4)];
  const tab = await openAnswer(world, 'openai', [chunk({ content: 'Fact.', annotations }), '[DONE]']);
  await untilEqual(() => blocksIn(tab), ['Fact{1}.']);
});

test('inkeep: what only operations bring stays hidden until the host shows operations', async (world) => {
  const operation = (type, data) => ({ type: 'data-operation', data: { type, details: { data } } });
  const tab = await openAnswer(world, 'inkeep', [
    operation('agent_reasoning', { parts: [{ type: 'text', content: 'A private thought' }] }),
    operation('transfer', { targetSubAgent: 'billing', context: { ticket: 'T-9' } }),
    operation('artifact_saved', { artifactId: 'x', artifactType: 'tool_result', metadata: { maker: 'M-4' } }),
    ...SCENES.inkeep,
  ]);
  const log = tab.chat.getByRole('log');
  assert.doesNotMatch(await log.textContent(), /Reasoning|Tool result|T-9|M-4/);
  await tab.evaluate((chat) => (chat.operations = true));
  await tab.untilShown('M-4');
  await log.locator('details').evaluateAll((all) => all.forEach((one) => (one.open = true)));
  for (const text of ['A private thought', 'T-9']) await tab.untilShown(text);
});
