import { expect } from 'chai';
import { mountRun, untilEql } from './support.js';

const REPLIES = ['Yes', 'No'];
const suggest = (data) => ({ type: 'data-suggestions', data });
const offered = (view) => view.all('.replies button').map(({ textContent }) => textContent);

describe('suggested replies', () => {
  it('show once the answer is whole, send their words, and go with the next message', async () => {
    const { view, run } = await mountRun();
    run.emit(suggest(['Old']), suggest(['Yes', ' ', 'No', 'Yes']), { type: 'text-delta', id: 't', delta: 'Shall I?' });
    await view.untilShown('Shall I?');
    expect(offered(view)).to.eql([]);
    run.finish();
    await untilEql(() => offered(view), REPLIES);
    expect(view.all('.answer')[0].innerText).to.equal('Shall I?');
    await view.click('No');
    const next = await view.request(1);
    expect(next.body.messages.at(-1).parts).to.eql([{ type: 'text', text: 'No' }]);
    next.run.finish('All right.');
    await view.untilShown('All right.');
    expect(offered(view)).to.eql([]);
  });

  it('send one message for two quick presses, and ignore the repeats of a held Enter', async () => {
    const { view, run } = await mountRun();
    run.emit(suggest(REPLIES)).finish('Shall I?');
    const yes = await view.button('Yes');
    const repeat = new KeyboardEvent('keydown', { key: 'Enter', repeat: true, bubbles: true, cancelable: true });
    yes.dispatchEvent(repeat);
    expect(repeat.defaultPrevented).to.equal(true);
    yes.click();
    yes.click();
    (await view.request(1)).run.finish('All right.');
    await view.untilShown('All right.');
    expect(view.all('.user')).to.have.length(2);
  });

  const EVENTS = {
    'ag-ui': [
      { type: 'RUN_STARTED' },
      { type: 'CUSTOM', name: 'suggestions', value: REPLIES },
      { type: 'RUN_FINISHED' },
    ],
    inkeep: [
      { type: 'data-component', data: { name: 'suggestions', props: { suggestions: REPLIES } } },
      { type: 'finish' },
      '[DONE]',
    ],
  };
  for (const [protocol, events] of Object.entries(EVENTS)) {
    it(`come from ${protocol}, and are not an empty answer`, async () => {
      const { view, run } = await mountRun({ protocol });
      run.emit(...events).close();
      await untilEql(() => offered(view), REPLIES);
      expect(view.all('.log')[0].innerText).not.to.include('empty');
    });
  }

  it('leave a part of that name to a renderer, and one that holds something else to the default view', async () => {
    const { view, run } = await mountRun({ renderers: { suggestions: ({ data }) => `Try ${data}` } });
    run.emit(suggest(REPLIES), suggest([{ title: 'Kettle' }])).finish();
    await view.untilShown('Try Yes,No');
    await view.button('Regenerate');
    expect(offered(view)).to.eql([]);
    view.element.renderers = undefined;
    await view.untilShown('Kettle');
    expect(offered(view)).to.eql(REPLIES);
  });
});
