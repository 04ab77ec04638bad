// Makes a conversation longer than the tail that pages and engines load.
import { hasEnded } from './tab.js';

/** The tail has 20 turns, and one more is read to see whether there are older ones. */
const TURNS = 22;
const TURN_LIMIT = 5000;

/** Has `send` send one brief message after another. It gives up at one that gets no answer, as while offline. */
export async function chatAtLength(browser, currentTab, send) {
  const { clock } = browser;
  for (let turn = 0; turn < TURNS; turn++) {
    const prompt = browser.nextId('brief');
    const isOver = () => {
      const row = currentTab().rows.at(-1);
      return row?.prompt === prompt && hasEnded(row);
    };
    send(prompt);
    await clock.advance(TURN_LIMIT, isOver);
    if (!isOver()) return;
  }
}

/** Has the tab show its whole conversation. */
export async function loadAll(browser, { chat }) {
  while (chat.hasOlder) await browser.during(chat.loadOlder());
}
