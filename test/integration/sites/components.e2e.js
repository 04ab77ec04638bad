import assert from 'node:assert/strict';
import { after, before } from 'node:test';
import { click, fill } from '../../support/site-agent.js';
import { startComponents } from './components/server.js';
import { shows, testTask } from './task.js';

let server;
before(async () => (server = await startComponents()));
after(() => server?.stop());

const report = { when: (page) => page.title === 'Thank you', move: () => 'It is ordered.' };

function repair() {
  return {
    start: '/',
    wish: 'Have lamp 4711 collected in Lisbon, and rewired',
    steps: {
      'open the form': { when: () => true, move: (page) => click(page.ref('link', 'Book a repair')) },
      'fill in': {
        when: (page) => page.title === 'Book a repair',
        move: (page) =>
          fill(
            [page.ref('textbox', 'Serial number'), '4711'],
            [page.ref('combobox', /^Service/), 'Rewiring'],
            [page.ref('combobox', 'City'), 'Lisbon'],
            [page.ref('checkbox', 'Collect it from me'), true],
          ),
      },
      review: {
        when: (page) => shows(page, 'textbox', 'Serial number', '"4711"'),
        move: (page) => click(page.ref('button', 'Review')),
      },
      correct: {
        when: (page) => shows(page, 'textbox', 'Serial number', 'invalid error="A serial number looks like SN-1234."'),
        move: (page) => fill([page.ref('textbox', 'Serial number'), 'SN-4711']),
      },
      'review again': {
        when: (page) => shows(page, 'textbox', 'Serial number', '"SN-4711"'),
        move: (page) => click(page.ref('button', 'Review')),
      },
      book: {
        when: (page) => page.text.includes('Book this repair?'),
        move: (page) => click(page.ref('button', 'Book')),
      },
      report,
    },
    answer: 'It is ordered.',
    asked: {
      review: /^Review\nSerial number: 4711\n/,
      'review again': /^Review\nSerial number: SN-4711\nService: Rewiring\nCity: Lisbon\n☑ Collect it from me$/,
      book: /^Book\n.*SN-4711 in Lisbon/,
    },
    posts: ['/mui'],
    check: () =>
      assert.deepEqual(server.bodies.splice(0), [
        { serial: 'SN-4711', service: 'rewire', city: 'Lisbon', collect: true },
      ]),
  };
}

function orderSteps(framework, title) {
  const fillIn = (page) =>
    fill(
      [page.ref('textbox', 'Name'), framework],
      [page.ref('spinbutton', 'Count'), '3'],
      [page.ref('combobox', 'Size'), 'Large'],
      [page.ref('radio', 'By air'), true],
      [page.ref('checkbox', 'It is a gift'), true],
      [page.ref('textbox', 'Note'), 'Ring twice'],
    );
  return {
    [`fill in ${framework}`]: { when: (page) => page.title === title, move: fillIn },
    [`send ${framework}`]: {
      when: (page) => shows(page, 'textbox', 'Name', framework),
      move: (page) => click(page.ref('button', 'Order')),
    },
  };
}

function orders() {
  const stateOf = (name) => ({ name, count: 3, size: 'large', post: 'fast', gift: true, note: 'Ring twice' });
  const cardOf = (name) =>
    new RegExp(`^Order\nName: ${name}\nCount: 3\nSize: Large\n☑ By air\n☑ It is a gift\nNote: Ring twice$`);
  return {
    start: '/',
    wish: 'Order three large shades and bulbs',
    steps: {
      'open the form': { when: () => true, move: (page) => click(page.ref('link', 'Order parts')) },
      ...orderSteps('Vue', 'Order a shade'),
      ...orderSteps('Svelte', 'Order a bulb'),
      report,
    },
    answer: 'It is ordered.',
    asked: { 'send Vue': cardOf('Vue'), 'send Svelte': cardOf('Svelte') },
    posts: ['/vue', '/svelte'],
    check: ({ posts }) =>
      assert.deepEqual(server.bodies.splice(0), ['Vue', 'Svelte'].slice(0, posts().length).map(stateOf)),
  };
}

testTask('in MUI, the agent uses a select, an autocomplete, a checkbox, an error and a dialog', () => server, repair);
testTask('in Vue and in Svelte, the agent’s values reach the state', () => server, orders);
