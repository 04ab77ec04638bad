import assert from 'node:assert/strict';
import { after, before } from 'node:test';
import { click, fill } from '../../support/site-agent.js';
import { ADMIN, startDjango } from './django/server.js';
import { assertNeverSent, shows, testTask } from './task.js';

let django;
before(async () => (django = await startDjango()));
after(() => django?.stop());

function changeOfEmail(number) {
  // These are not on the first page of the list, and the admin's id is 1.
  const [user, id] = [`customer-${120 + number}`, 122 + number];
  const email = `new-${number}@example.com`;
  const changePath = `/admin/auth/user/${id}/change/`;
  const tokens = [];
  return {
    start: '/admin/',
    async signIn(page) {
      page.on('request', (request) =>
        tokens.push(...new URLSearchParams(request.postData() ?? '').getAll('csrfmiddlewaretoken')),
      );
      await page.getByLabel('Username').fill(ADMIN.username);
      await page.getByLabel('Password').fill(ADMIN.password);
      await page.getByRole('button', { name: 'Log in' }).click();
      await page.waitForURL('**/admin/');
    },
    wish: `Give ${user} the address ${email}, and make them staff`,
    steps: {
      'open the list': { when: (page) => page.find('link', 'Users'), move: (page) => click(page.ref('link', 'Users')) },
      'type the name': {
        when: (page) => page.title.startsWith('Select user'),
        move: (page) => fill([page.ref('textbox', 'Search'), user]),
      },
      search: {
        when: (page) => shows(page, 'textbox', 'Search', user),
        move: (page) => click(page.ref('button', 'Search')),
      },
      'open the user': {
        when: (page) => page.url.includes('?q='),
        move: (page) => click(page.ref('link', user)),
      },
      change: {
        when: (page) => page.title.startsWith(`${user} | Change user`),
        move: (page) =>
          fill([page.ref('textbox', /^Email address/), email], [page.ref('checkbox', 'Staff status'), true]),
      },
      save: {
        when: (page) => shows(page, 'textbox', /^Email address/, email),
        move: (page) => click(page.ref('button', 'Save')),
      },
      report: { when: (page) => page.text.includes('was changed successfully'), move: () => 'It is saved.' },
    },
    answer: 'It is saved.',
    asked: {
      search: new RegExp(`Search: ${user}`),
      'open the user': new RegExp(changePath),
      save: new RegExp(`^Save\nEmail address: ${email}\n☑ Staff status\n`),
    },
    posts: [changePath],
    async check({ tab, agent, origin }) {
      assert.equal(tokens.length, 2);
      assertNeverSent(agent, [ADMIN.password, ...tokens]);
      await tab.goto(`${origin}/admin/auth/user/${id}/history/`);
      const changes = await tab.page.locator('#change-history tbody td:last-child').allTextContents();
      assert.deepEqual(changes, ['Changed Email address and Staff status.']);
    },
  };
}

testTask('in Django’s admin, the agent finds a user, changes them and saves', () => django, changeOfEmail);
