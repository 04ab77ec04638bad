// A renderer's second argument. test/e2e/ui/answers.e2e.js has other pages and tabs.
import { expect } from 'chai';
import { until } from '../../support/until.js';
import { mountRun, untilEql } from './support.js';

const card = (data) => ({ type: 'data-card', id: 'c', data });

/** A chat whose renderer says what `describe` gives. `drawn` has each `{ node, view }` so far. */
async function mountCard(describe = ({ data }) => data) {
  const drawn = [];
  function draw(part, view) {
    const node = Object.assign(document.createElement('mark'), { textContent: describe(part, view) });
    drawn.push({ node, view });
    return node;
  }
  const { view: chat, run } = await mountRun({ renderers: { card: draw } });
  run.emit(card('Oak'));
  await chat.find('mark');
  return { chat, run, drawn };
}

describe('a renderer’s view', () => {
  it('keeps its node through its own state, the rest of the answer and the next message', async () => {
    const { chat, run, drawn } = await mountCard((part, view) => `${view.state}`);
    const [{ node, view }] = drawn;
    const storing = view.setState({ count: 1 });
    expect(view.state).to.eql({ count: 1 });
    await storing;
    run.finish('Anything else?');
    await view.send('Add it', { sku: 'oak' });
    (await chat.request(1)).run.finish('Added.');
    await chat.untilShown('Added.');
    expect([drawn.length, node.isConnected, view.signal.aborted, view.isLatest]).to.eql([1, true, false, false]);
    expect(chat.all('.user').at(-1).innerText).to.equal('Add it');
  });

  it('ends when its part changes, and the next has the state', async () => {
    const { chat, run, drawn } = await mountCard(({ data }, view) => `${data} ${view.state}`);
    void drawn[0].view.setState('added');
    run.emit(card('Ash'));
    await chat.untilShown('Ash added');
    expect(drawn.map(({ view }) => view.signal.aborted)).to.eql([true, false]);
  });

  it('is drawn again for the next message if it read isLatest', async () => {
    const { chat, run } = await mountCard((part, { isLatest }) => (isLatest ? 'Open' : 'Closed'));
    await chat.untilShown('Open');
    run.finish();
    await chat.element.send('Never mind');
    await chat.untilShown('Closed');
  });

  it('ends when the chat leaves the page, begins anew when it returns, and sends nothing once erased', async () => {
    const { chat, run, drawn } = await mountCard();
    run.finish();
    await chat.button('Regenerate');
    chat.element.remove();
    expect(drawn[0].view.signal.aborted).to.equal(true);
    document.body.append(chat.element);
    const { view } = await until(
      () => drawn.find(({ node, view }) => node.isConnected && !view.signal.aborted),
      'a new node',
    );
    await chat.element.clear();
    await until(() => view.signal.aborted, 'the signal');
    await view.setState('back again');
    expect((await view.send('Hello').catch((error) => error)).message).to.include('no longer shown');
    expect(JSON.stringify(sessionStorage)).not.to.include('back again');
  });

  it('refuses and reports a state that is too large or no JSON, and keeps the last', async () => {
    const { chat, drawn } = await mountCard();
    const [{ view }] = drawn;
    await view.setState('kept');
    for (const state of ['x'.repeat(256 * 1024), new Map()]) void view.setState(state);
    await untilEql(() => chat.errors.map(({ code }) => code), ['limit', 'config']);
    expect(view.state).to.equal('kept');
  });
});
