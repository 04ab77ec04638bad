import { escapeUTF8 as escape } from 'entities';
import { PAGES, type Attributes, type Page, type Setup } from './pages.js';

interface ServerState {
  modelName?: string;
  isUnreachable: boolean;
}

export function renderPage(page: Page, article: string, setup: Setup, state: ServerState): string {
  const greeting = setup.greeting ? `<p slot="greeting">${escape(setup.greeting)}</p>` : '';
  const chat = `<agent-chat${renderAttributes(setup.attributes)}>${greeting}</agent-chat>`;
  const isInline = !setup.attributes.launcher;
  const scripts = ['controls', ...(page.scripts ?? [])];
  const listed = PAGES.filter(({ isUnlisted }) => !isUnlisted);
  const links = listed.map(({ path, name }) => renderLink(path, name, name === page.name));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${page.name} · agent-chat</title>
<link rel="icon" href="/icon.svg">
<link rel="stylesheet" href="/site.css">
<script src="/agent-chat/agent-chat.js"></script>
${scripts.map((name) => `<script type="module" src="/scripts/${name}.js"></script>`).join('\n')}
</head>
<body>
<header>
  <a class="brand" href="/"><img src="/icon.svg" alt="" width="26" height="26">agent-chat</a>
  <nav aria-label="Pages">${links.join('')}</nav>
</header>
<main class="${isInline ? 'beside-chat' : 'alone'}">
  <div class="intro">
    <h1>${page.heading}</h1>
    <p>${page.lead}</p>
    ${renderChoices(setup)}
  </div>
  <section class="stage" aria-label="Live demo">
    ${isInline ? chat : ''}
    ${renderControls(setup, state)}
  </section>
  <article>${article}</article>
</main>
${isInline ? '' : chat}
</body>
</html>`;
}

function renderAttributes(attributes: Attributes): string {
  return Object.entries(attributes)
    .map(([name, value]) => {
      if (value === true) return ` ${name}`;
      return ` ${name}="${escape(typeof value === 'string' ? value : JSON.stringify(value))}"`;
    })
    .join('');
}

function renderLink(href: string, name: string, isCurrent: boolean): string {
  return `<a href="${escape(href)}"${isCurrent ? ' aria-current="page"' : ''}>${escape(name)}</a>`;
}

function renderChoices({ choices }: Setup): string {
  if (!choices) return '';
  const links = choices.map(({ href, name, isCurrent }) => renderLink(href, name, isCurrent));
  return `<nav class="choices" aria-label="Protocol">${links.join('')}</nav>`;
}

function renderControls({ source }: Setup, { modelName, isUnreachable }: ServerState): string {
  const model = modelName ? `Answers come from ${modelName}.` : 'Answers come from a scripted model.';
  return `<div class="controls">
      <button type="button" id="drop">Drop the connection</button>
      <label class="switch">
        <input type="checkbox" role="switch" id="unreachable" autocomplete="off"${isUnreachable ? ' checked' : ''}>
        Agent unreachable
      </label>
      <p id="note" role="status">${escape(source ?? model)}</p>
    </div>`;
}
