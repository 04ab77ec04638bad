import assert from 'node:assert/strict';
import path from 'node:path';
import { after, before } from 'node:test';
import { click, fill } from '../../support/site-agent.js';
import { shows, testTask } from './task.js';
import { startWordPress } from './wordpress/server.js';

const POST = 'Cleaning a linen shade';

let wordpress;
before(async () => {
  wordpress = await startWordPress({ plugins: [path.join(import.meta.dirname, 'wordpress/site-tools.php')] });
});
after(() => wordpress?.stop());

function comment(number) {
  const [words, name] = [`It worked on shade number ${number}.`, `Reader ${number}`];
  return {
    start: '/',
    wish: `Find the post about linen, and comment: ${words}`,
    steps: {
      'type the word': { when: () => true, move: (page) => fill([page.ref('searchbox', 'Search'), 'linen']) },
      search: {
        when: (page) => shows(page, 'searchbox', 'Search', 'linen'),
        move: (page) => click(page.ref('button', 'Search')),
      },
      'open the post': {
        when: (page) => page.title.startsWith('Search Results'),
        move: (page) => click(page.ref('link', POST)),
      },
      write: {
        when: (page) => page.title.startsWith(POST),
        move: (page) =>
          fill(
            [page.ref('textbox', /^Comment/), words],
            [page.ref('textbox', /^Name/), name],
            [page.ref('textbox', /^Email/), `reader-${number}@example.com`],
          ),
      },
      send: {
        when: (page) => shows(page, 'textbox', /^Comment/, words),
        move: (page) => click(page.ref('button', 'Post Comment')),
      },
      report: { when: (page) => page.text.includes(`text: ${words}`), move: () => 'Your comment is there.' },
    },
    answer: 'Your comment is there.',
    asked: { search: /Search: linen/, send: new RegExp(`^Post Comment\nComment.*: ${words}\nName.*: ${name}\n`) },
    posts: ['/wp-comments-post.php'],
    async check({ origin }) {
      const comments = await (await fetch(`${origin}/wp-json/wp/v2/comments`)).json();
      const own = comments.filter(({ author_name }) => author_name === name);
      assert.deepEqual(
        own.map(({ content, link }) => [content.rendered.trim(), new URL(link).pathname]),
        [[`<p>${words}</p>`, '/cleaning-a-linen-shade/']],
      );
    },
  };
}

testTask('in WordPress, the agent searches, opens a post and comments', () => wordpress, comment);
