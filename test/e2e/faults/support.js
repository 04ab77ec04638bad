import { until } from '../../support/e2e.js';

export const WORKER_PATH = '/agent-chat/agent-chat-sw.js';
export const UNSAVED = 'History is not saved in this browser.';

export const errorCodes = (tab) => tab.details('error').map(({ code }) => code);

/** Makes an agent answer every message at once, with 'Re: ' and the message. */
export function echo(agent) {
  agent.onRun = (run) => run.finish(`Re: ${run.prompt}`);
  return agent;
}

/** HTML that calls `script(element)` as the page loads. */
export const onLoad = (script) => `<script>(${script})(document.querySelector('agent-chat'))</script>`;

/** The URL of the real worker, with `prelude` run before it. */
export const workerAfter = (site, prelude) => site.file('/worker.js', `(${prelude})();importScripts('${WORKER_PATH}')`);

/** Runs a script in the service worker. It must not have been killed before. */
export async function inWorker({ context }, script, argument) {
  const worker = await until(() => context.serviceWorkers()[0], 'the service worker');
  return worker.evaluate(script, argument);
}

export const openBlank = ({ open }) => open({ attributes: null, script: null });

export const devTools = (tab) => tab.page.context().newCDPSession(tab.page);

export const heldLocks = (tab) => tab.page.evaluate(async () => (await navigator.locks.query()).held.length);

/** The stored records, as `[key, value]`. */
export const records = async (tab) => (await tab.dumpStorage())['agent-chat']?.records ?? [];

/** All that the origin has stored, as one text. */
export async function storedText(tab) {
  const small = await tab.page.evaluate(() => [{ ...localStorage }, { ...sessionStorage }]);
  return JSON.stringify([await tab.dumpStorage(), small]);
}

/** Writes `[key, value]` records behind the engine's back. */
export function putRecords(tab, entries) {
  const put = (entries) =>
    new Promise((resolve, reject) => {
      const request = indexedDB.open('agent-chat');
      request.onupgradeneeded = () => request.result.createObjectStore('records');
      request.onerror = () => reject(request.error);
      request.onsuccess = () => {
        const transaction = request.result.transaction('records', 'readwrite');
        for (const [key, value] of entries) transaction.objectStore('records').put(value, key);
        transaction.oncomplete = () => resolve();
        transaction.onabort = () => reject(transaction.error);
        request.result.close();
      };
    });
  return tab.page.evaluate(put, entries);
}

/** Sends a message to an agent that echoes, and waits until the chat is at rest. */
export async function converse(tab, text) {
  await tab.send(text);
  await tab.untilAnswer(`Re: ${text}`, 'done');
}
