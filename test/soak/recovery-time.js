// Measures the time from a worker's death to new text in the page: `node test/soak/recovery-time.js`, after a build.
import { availableParallelism, loadavg } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { RESUMABLE, test, until } from '../support/e2e.js';
import { midAnswer } from '../support/steps.js';

const KILLS = 20;

/** Runs in the page: resolves with the time at which the answer first has this word. */
const timeOfWord = (chat, word) =>
  new Promise((resolve) => {
    const look = () => (chat.messages[1].parts[0].text.includes(word) ? resolve(Date.now()) : setTimeout(look, 5));
    look();
  });

for (const kind of RESUMABLE) {
  test(`text flows again after the worker is killed (${kind})`, async (world, t) => {
    const { tab, run } = await midAnswer(world, kind);
    const talking = setInterval(() => run.say('word '), 50);
    t.after(() => clearInterval(talking));
    const session = await world.context.newCDPSession(tab.page);
    await session.send('ServiceWorker.enable');
    const times = [];
    for (let kill = 0; kill < KILLS; kill++) {
      // Spreads the kills over the interval of the page's pings.
      await delay(300 + 20 * kill);
      const [stream, word] = [run.streams.at(-1), `after-${kill} `];
      const shown = tab.evaluate(timeOfWord, word);
      const killedAt = Date.now();
      await session.send('ServiceWorker.stopAllWorkers');
      await until(() => !stream.isOpen, 'the stream to die with the worker');
      run.say(word);
      times.push((await shown) - killedAt);
    }
    times.sort((a, b) => a - b);
    const machine = `load ${loadavg()[0].toFixed(1)} on ${availableParallelism()} cores`;
    t.diagnostic(`${kind}: median ${times[KILLS / 2]} ms, slowest ${times.at(-1)} ms of ${KILLS} kills, ${machine}`);
  });
}
