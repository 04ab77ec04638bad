// The words that the chat adds to a server's are labels, so that they follow the visitor's language.
import { expect } from 'chai';
import { mountRun } from './support.js';

const LATIN_WORDS = /pending|approval|reject|draft|about one/i;

describe('the words around Flow AI’s plans and approvals', () => {
  it('are translated', async () => {
    const { view, run } = await mountRun({ protocol: 'flowai', locale: 'ja', labels: { planDraft: '下書き' } });
    for (const [planId, to] of Object.entries({ a: 'draft', b: 'pending_approval', c: 'rejected' })) {
      run.emit({ type: 'plan-status-change', data: { planId, to } });
    }
    run.emit(
      { type: 'approval-required', data: { id: '1', kind: 'plan', target: 'c' } },
      { type: 'approval-decision', data: { id: '1', outcome: { outcome: 'reject' } } },
      { type: 'text', text: '以上' },
    );
    await view.untilShown('以上');
    await view.untilShown('計画');
    const notes = view.all('.step .note').map(({ textContent }) => textContent);
    expect(notes).to.have.length(4);
    expect(notes.join()).not.to.match(LATIN_WORDS);
  });

  it('say in a label that an approval may be about any of several calls', async () => {
    const { view, run } = await mountRun({ protocol: 'flowai', labels: { oneOfThese: 'Eine von diesen' } });
    const call = (id) => ({
      type: 'tool-invocation',
      toolInvocationId: id,
      toolName: 'pay',
      args: { id },
      state: 'call',
    });
    run.emit(call('a'), call('b'), { type: 'approval-required', data: { id: '1', kind: 'tool', target: 'pay' } });
    expect((await view.find('.request')).textContent).to.include('Eine von diesen');
  });
});

describe('a step that its server has not named', () => {
  it('is called by a label', async () => {
    const { view, run } = await mountRun({ labels: { action: 'Aktion' } });
    run.emit({ type: 'tool-output-available', toolCallId: 'c', output: 1 });
    expect((await view.find('.call')).innerText.trim()).to.equal('Aktion');
  });
});

describe('a page tool whose name the wire does not allow', () => {
  it('is drawn by the renderer of its own name', async () => {
    const tools = { 'cart.view': { execute: () => new Promise(() => {}) } };
    const { view, run } = await mountRun({ tools, renderers: { 'cart.view': ({ name }) => `Drawn for ${name}` } });
    run.emit({ type: 'tool-input-available', toolCallId: 'c', toolName: 'cart_view', input: {} });
    await view.untilShown('Drawn for cart.view');
  });
});
