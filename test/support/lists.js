// A host's list of conversations, and ways to look at the element's.
import { reply } from './server.js';
import { untilEqual } from './until-equal.js';

const HOUR = 3_600_000;

/** Entries from `Topic 1`, the newest, on. */
export function topics(count) {
  return Array.from({ length: count }, (_, at) => ({
    id: `topic-${at + 1}`,
    title: `Topic ${at + 1}`,
    updatedAt: new Date(Date.now() - (at + 1) * HOUR).toISOString(),
  }));
}

/**
 * Serves `routes.conversations` at /list: as an array, or with `pageSize` in pages. A test may change the result:
 * its `entries`, a `token` that requests need, or an `answer(request)` that gives a reply in the list's place.
 */
export function mountList(site, entries, pageSize) {
  const list = { entries, requests: [], token: undefined, answer: undefined };
  site.mount('/list', async (request, response) => {
    list.requests.push({ url: request.url, authorization: request.headers.authorization });
    if (request.method !== 'GET') return reply(response, { status: 405 });
    if (list.token && request.headers.authorization !== `Bearer ${list.token}`) return reply(response, { status: 401 });
    const answer = await list.answer?.(request, response);
    if (answer || response.destroyed) return answer && reply(response, answer);
    if (!pageSize) return reply(response, { body: list.entries });
    const from = Number(new URL(request.url, site.origin).searchParams.get('from'));
    const to = from + pageSize;
    const next = to < list.entries.length ? `?from=${to}` : null;
    reply(response, { body: { conversations: list.entries.slice(from, to), next } });
  });
  return list;
}

export const rows = (tab) => tab.chat.getByRole('list', { name: 'Conversations' }).getByRole('listitem');

export const titles = (tab) => rows(tab).locator('bdi').allTextContents();

export const untilTitles = (tab, expected) => untilEqual(() => titles(tab), expected, 'the listed titles');

/** A button of the row with this title. Without a name, the one that opens it. */
export function rowButton(tab, title, name) {
  const row = rows(tab).filter({ has: tab.page.getByText(title, { exact: true }) });
  return row.getByRole('button', { name }).first();
}

export async function rename(tab, title, newTitle) {
  await rowButton(tab, title, 'Rename').press('Enter');
  await tab.chat.getByRole('textbox', { name: 'Title' }).fill(newTitle);
  await tab.page.keyboard.press('Enter');
  await rowButton(tab, newTitle).waitFor();
}

export async function remove(tab, title) {
  await rowButton(tab, title, 'Delete').press('Enter');
  await rowButton(tab, title, 'Delete').press('Enter');
}
