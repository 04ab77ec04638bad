// What a card shows. test/e2e/ui/cards.e2e.js has those that need a download, the clipboard or a reload.
import { expect } from 'chai';
import { toolCall } from '../../support/tool-call.js';
import { until } from '../../support/until.js';
import { mountRun } from './support.js';

describe('cards', () => {
  it('a visitor sees one line for a tool, and operations shows its workings', async () => {
    const { view, run } = await mountRun();
    run.emit(...toolCall('a', 'search_orders', { customer: 'C-9' }, 'x'.repeat(2_000_000)), { type: 'novelty' });
    run.finish('Found it.');
    await view.untilShown('Search orders');
    await view.button('Regenerate');
    const log = await view.find('[role=log]');
    expect(log.textContent).not.to.match(/C-9|xxx|novelty/);
    view.element.operations = true;
    await view.untilShown('novelty');
    (await until(() => view.all('summary').find(({ textContent }) => textContent.includes('search_orders')))).click();
    await view.untilShown('C-9');
    const first = log.textContent.length;
    expect(first, 'a huge result is shown in pieces').to.be.below(5000);
    await view.click('Show more');
    await until(() => log.textContent.length > first, 'the next piece');
  });

  it('renderers draw parts by own name, outlast equal ones, and fall back when they throw', async () => {
    const { view, run } = await mountRun();
    const assign = () => {
      view.element.renderers = {
        weather: ({ output }) => Object.assign(document.createElement('mark'), { textContent: output ?? 'Looking' }),
        note: ({ data }) => data,
        passed_over: () => undefined,
        broken_tool() {
          throw new Error('No luck');
        },
      };
    };
    assign();
    run.emit(...toolCall('w', 'weather', {}));
    await view.untilShown('Looking');
    run.emit({ type: 'tool-output-available', toolCallId: 'w', output: 'Sunny' }, { type: 'data-note', data: '<i>' });
    for (const name of ['passed_over', 'broken_tool', 'constructor']) run.emit(...toolCall(name, name, {}, 1));
    for (const text of ['Sunny', '<i>', 'Passed over', 'Broken tool', 'Constructor']) await view.untilShown(text);
    expect((await until(() => view.errors[0])).message).to.match(/"broken_tool".*No luck/);

    const drawn = await view.find('mark');
    assign();
    run.finish('Done.');
    await view.button('Regenerate');
    expect(drawn.isConnected).to.equal(true);
  });

  it('an answer with nothing in it says so', async () => {
    const { view, run } = await mountRun();
    run.finish();
    await view.untilShown('The answer was empty.');
  });

  it("a running tool's partial result shows without operations, and without its envelope", async () => {
    const { view, run } = await mountRun({ protocol: 'agentflow' });
    const content = {
      type: 'tool_result_delta',
      result_type: 'call_transcript',
      transcript: 'Hello, this is the desk.',
    };
    run.emit({ type: 'delta', seq: 0, call_id: 'call', parent_call_id: 'root', root_call_id: 'root', content });
    await view.untilShown('Hello, this is the desk.');
    expect((await view.find('[role=log]')).innerText).not.to.match(/delta|transcript/i);
  });
});
