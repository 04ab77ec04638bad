import { appHtml, assertConfined, showApp, startAppBackEnd } from '../../support/apps.js';
import { until } from '../../support/until.js';
import { untilEqual } from '../../support/until-equal.js';
import { inEveryEngine } from './world.js';

/** Runs in the app. */
async function bookOnClick({ ask, note, host }) {
  document.querySelector('button').onclick = async () => {
    await ask('ui/set-view-state', { state: { seat: '12A' } });
    await ask('ui/message', { role: 'user', content: [{ type: 'text', text: 'Seat 12A' }] });
  };
  await note(host.hostContext.viewState);
}

function middleOfFrame(chat) {
  const { x, y, width, height } = chat.shadowRoot.querySelector('iframe').getBoundingClientRect();
  return [Math.round(x + width / 2), Math.round(y + height / 2)];
}

inEveryEngine((test) => {
  test('an MCP App reaches only the host that it declared', assertConfined);

  test('an MCP App sends a message on a click, and has its state on the next page', async (world) => {
    const backEnd = await startAppBackEnd(world, { html: appHtml(bookOnClick) });
    const { agent, route, page } = backEnd;
    const tab = await showApp(world, backEnd);
    await tab.untilAnswer('Here it is.', 'done');
    await until(() => route.notes.length, 'the app to start');
    await tab.page.click(...(await tab.evaluate(middleOfFrame)));
    (await agent.run(1)).finish('Booked.');
    await tab.untilAnswer('Booked.', 'done');
    await tab.goto(world.site.page(page));
    await untilEqual(() => route.notes, [null, { seat: '12A' }], "the app's state");
  });
});
