// A long list of conversations: on the server, or stored in the browser.
const PAGE_SIZE = 100;

/** The page of `routes.conversations` that a URL with `count` and `from` names. */
export function listPage({ searchParams }) {
  const [count, from] = [Number(searchParams.get('count')), Number(searchParams.get('from'))];
  const to = Math.min(from + PAGE_SIZE, count);
  const conversations = [];
  for (let at = from; at < to; at++) conversations.push({ id: `c${at}`, title: `Topic ${at}.`, updatedAt: 2e12 - at });
  return { conversations, next: to < count ? `?count=${count}&from=${to}` : undefined };
}

/** Runs in the page. The list reads no more of a conversation than its head. */
export async function storeHeads(count) {
  const scope = JSON.stringify([new URL(window.contestant.chat.endpoint, location.href).href, '']);
  const opening = indexedDB.open('agent-chat');
  await new Promise((resolve) => (opening.onsuccess = resolve));
  const transaction = opening.result.transaction('records', 'readwrite');
  for (let at = 0; at < count; at++) {
    const head = { scope, id: `c${at}`, rev: 1, title: `Topic ${at}.`, updatedAt: 2e12 - at };
    transaction.objectStore('records').put({ v: 1, head }, `head ${JSON.stringify(scope)} "${head.id}" `);
  }
  await new Promise((resolve) => (transaction.oncomplete = resolve));
  opening.result.close();
}

/** Runs in the page. Gives the milliseconds to the paint of the list, of a search for its last row, and of another. */
export async function timeList(count) {
  const root = window.contestant.chat.shadowRoot;
  async function time(act, title) {
    const start = performance.now();
    act();
    while (root.querySelector('.threads bdi')?.textContent !== title) {
      if (performance.now() - start > 30_000) throw new Error(`The list never showed "${title}".`);
      await new Promise(requestAnimationFrame);
    }
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - start;
  }
  function search(text) {
    const box = root.querySelector('[role=searchbox]');
    box.value = text;
    box.dispatchEvent(new Event('input'));
  }
  const timeSearch = (at) => time(() => search(`${at}.`), `Topic ${at}.`);
  window.bench.longTasks = [];
  return {
    open: await time(() => root.querySelector('[aria-label=Conversations]').click(), 'Topic 0.'),
    firstSearch: await timeSearch(count - 1),
    nextSearch: await timeSearch(count - 2),
    longest: Math.max(0, ...window.bench.longTasks),
  };
}
