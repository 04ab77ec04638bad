// Where a citation's mark goes. test/e2e/ui/citations.e2e.js has each protocol's citations, across a reload.
import { expect } from 'chai';
import { chunk, cited, PRICES, RETURNS, SCENES, writeBlocks } from '../../support/citations.js';
import { mountRun, untilEql } from './support.js';

/** Shows the answer that a server gives in these frames. */
async function showAnswer(protocol, frames) {
  const { view, run } = await mountRun({ protocol });
  run.emit(...frames).close();
  await view.untilShown('Sources');
  return view;
}

describe('citations', () => {
  it('a mark breaks no formula, and still shows between prices', async () => {
    const content = 'So $a[1] + b$ and \\(c[2]\\) cost $5[1] or $10.';
    const view = await showAnswer('openai', [
      chunk({ content }, { citations: [RETURNS.url, PRICES.url] }),
      chunk({ annotations: [cited(PRICES, content.indexOf('+'))] }),
      '[DONE]',
    ]);
    const textsOf = (selector) => view.all(selector).map(({ textContent }) => textContent);
    await untilEql(() => textsOf('.md-math:has(math) > .md-tex'), ['$a[1] + b$', '\\(c[2]\\)']);
    await untilEql(() => textsOf('.md .citation'), ['2', '1']);
  });

  it('a source whose link is not safe gets a mark without one', async () => {
    const annotations = [cited({ url: 'javascript:alert(1)', title: 'Trap' }, 4)];
    const view = await showAnswer('openai', [chunk({ content: 'Fact.', annotations }), '[DONE]']);
    await untilEql(() => writeBlocks(view.all('.answer > .md :is(p, td, pre)')), ['Fact{1}.']);
  });

  it('inkeep: what only operations bring stays hidden until the host shows operations', async () => {
    const operation = (type, data) => ({ type: 'data-operation', data: { type, details: { data } } });
    const view = await showAnswer('inkeep', [
      operation('agent_reasoning', { parts: [{ type: 'text', content: 'A private thought' }] }),
      operation('transfer', { targetSubAgent: 'billing', context: { ticket: 'T-9' } }),
      operation('artifact_saved', { artifactId: 'x', artifactType: 'tool_result', metadata: { maker: 'M-4' } }),
      ...SCENES.inkeep,
    ]);
    expect((await view.find('[role=log]')).textContent).not.to.match(/Reasoning|Tool result|T-9|M-4/);
    view.element.operations = true;
    await view.untilShown('M-4');
    for (const details of view.all('[role=log] details')) details.open = true;
    for (const text of ['A private thought', 'T-9']) await view.untilShown(text);
  });
});
