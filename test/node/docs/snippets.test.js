// Every code block of the README and the docs is checked here, by its language. It needs the build.
// A script must stand alone: it declares or imports all that it uses. To let another block import it, begin it with
// its file's name as a comment. test/integration/package, test/integration/frameworks and test/integration/cluster also run the recipes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { cssErrorsIn, jsonErrorsIn, markupErrorsIn, scriptsIn } from './markup.js';
import { phpErrorsIn } from './php.js';
import { pythonErrorsIn } from './python.js';
import { shellErrorsIn } from './shell.js';
import { PAGES, snippetsOf } from '../../support/snippets.js';
import { typeErrorsIn } from './type-check.js';

const SCRIPTS = ['js', 'jsx', 'ts', 'tsx'];
const NOT_CODE = ['text', 'md', 'markdown', 'mermaid', 'http', 'ini'];

function scriptsOf(snippet) {
  const { page, language, code } = snippet;
  if (language === 'html' || language === 'vue') return scriptsIn(code).map((script) => ({ ...script, page }));
  return SCRIPTS.includes(language) ? [snippet] : [];
}

/** The type checker lets TypeScript's syntax pass in a block of JavaScript. */
function syntaxErrorsIn({ language, code }) {
  try {
    transformSync(code, { loader: language });
    return [];
  } catch (error) {
    return [error.message];
  }
}

function otherErrorsIn({ page, language, code }) {
  if (language === 'html' || language === 'vue') return markupErrorsIn(code, { isVue: language === 'vue' });
  if (language === 'css') return cssErrorsIn(code);
  if (language === 'json') return jsonErrorsIn(code);
  if (language === 'sh') return shellErrorsIn(code, page);
  if (language === 'php') return phpErrorsIn(code);
  if (language === 'python') return pythonErrorsIn(code);
  if (SCRIPTS.includes(language) || NOT_CODE.includes(language)) return [];
  return [`Nothing checks a block of the language "${language}". Add a check, or mark it as text if it is not code.`];
}

/** The checks must find each of these, or their silence about the docs means nothing. */
const MISTAKES = [
  ['js', "chat.send('Hello');", /Cannot find name 'chat'/],
  ['js', "document.querySelector('agent-chat').sendMessage('Hello');", /'sendMessage' does not exist/],
  ['js', 'chat.headers = {};', /Cannot find name 'chat'/],
  ['js', "document.querySelector('agent-chat').messages[0].parts[0].words;", /'words' does not exist/],
  ['js', 'const one: number = 1;', /Expected ";"/],
  ['js', "import { Client } from 'agent-chat/client';", /no exported member 'Client'/],
  ['js', "import 'agent-chat/svelte';", /agent-chat\/svelte/],
  ['ts', "document.querySelector('agent-chat').stop();", /possibly 'null'/],
  ['jsx', 'import \'agent-chat/react\'; <agent-chat theme="blue" />;', /"blue"/],
  ['html', '<agent-chat url="/api/chat"></agent-chat>', /url is not in attributes/],
  ['html', '<agent-chat headers="secret"></agent-chat>', /headers is not in attributes/],
  ['html', '<agent-chat protocol="vercel"></agent-chat>', /vercel is not a protocol/],
  ['html', '<agent-chat limits="{stall: 1}"></agent-chat>', /is not JSON/],
  ['html', '<agent-chat><p slot="top"></p></agent-chat>', /top is not in slots/],
  ['html', '<agent-chat />', /not closed/],
  ['html', '<script>getToken();</script>', /Cannot find name 'getToken'/],
  ['vue', '<template><agent-chat @message="show" /></template>', /message is not in events/],
  ['css', 'agent-chat { --agent-chat-colour: red }', /colour is not in cssProperties/],
  ['css', 'agent-chat::part(box) { color: red }', /box is not in cssParts/],
  ['json', '{ one: 1 }', /is not JSON/],
  ['sh', 'npm run everything', /no script everything/],
  ['sh', 'npx agent-chat init public --maps', /no option "--maps"/],
  ['php', '<?php echo 1;', /no test runs it/],
  ['python', 'print(1)', /no test runs it/],
  ['ruby', 'puts 1', /Nothing checks/],
].map(([language, code, complaint], index) => ({ page: `mistake-${index}`, language, code, complaint }));

const snippets = [...PAGES.flatMap(snippetsOf), ...MISTAKES];
const typeErrors = typeErrorsIn(snippets.flatMap(scriptsOf));

function errorsOn(page) {
  const onPage = (entry) => entry.page === page;
  const messages = typeErrors.filter(onPage).map(({ message }) => message);
  const own = snippets.filter(onPage);
  return [...messages, ...own.flatMap(scriptsOf).flatMap(syntaxErrorsIn), ...own.flatMap(otherErrorsIn)].join('\n');
}

for (const page of PAGES) {
  test(`the code of ${page} is complete, and uses real names`, () => {
    const errors = errorsOn(page);
    assert.ok(!errors, errors);
  });
}

for (const { page, language, code, complaint } of MISTAKES) {
  test(`a mistake is found in ${language}: ${code}`, () => assert.match(errorsOn(page), complaint));
}
