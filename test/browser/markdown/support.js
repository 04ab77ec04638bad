import { MarkdownView, markdownStyles } from '../../../src/markdown/index.js';
import { until } from '../../support/until.js';

export { until };

export const labels = {
  copy: 'Copy',
  copied: 'Copied',
  loadImage: 'Load image',
  code: 'Code',
  table: 'Table',
  taskDone: 'Done',
  taskOpen: 'To do',
};

const sheet = new CSSStyleSheet();
sheet.replaceSync(`${markdownStyles}
  :host { display: block; font: 15px/1.55 system-ui; color: var(--_text); background: light-dark(#fff, #18181b);
    --_text: light-dark(#18181b, #ececf1); --_muted: light-dark(#5c5c66, #a8a8b3); --_radius: 10px; --_mono: monospace;
    --_border: light-dark(#e0e0e5, #3a3a42); --_surface: light-dark(#f4f4f5, #26262b); --_link: light-dark(#1d4ed8, #93b4ff) }`);

/** A view that is not in the page. */
export function detached(options) {
  const container = document.createElement('div');
  const defaults = { allowsImage: () => false, labels, maxDepth: 64, copy: async () => true };
  return { container, view: new MarkdownView(container, { ...defaults, ...options }) };
}

/** A view in a styled shadow root, in place of the one mounted before. */
export function mount(options) {
  document.querySelector('main')?.remove();
  const host = document.body.appendChild(document.createElement('main'));
  const root = host.attachShadow({ mode: 'open' });
  root.adoptedStyleSheets = [sheet];
  const made = detached(options);
  root.append(made.container);
  return { ...made, host, root };
}

export function render(text, done = true, options = {}) {
  const { container, view } = detached(options);
  view.update(text, done);
  return container;
}

/** The markup of the blocks, without their groups and the attributes that every one of a kind has. */
export function markup(container) {
  return [...container.children]
    .map((group) => group.innerHTML)
    .join('')
    .replace(/ (dir|target|rel|tabindex|role|referrerpolicy|translate)="[^"]*"/g, '');
}

/** Streams a text and calls `check` with each prefix. */
export function eachPrefix(text, check, { container, view } = detached(), step = 1) {
  for (let end = step; end < text.length + step; end += step) {
    view.update(text.slice(0, end), false);
    check(container, text.slice(0, end));
  }
  view.update(text, true);
  return container;
}

export function lines(count, line) {
  return Array.from({ length: count }, (_, index) => line(index)).join('\n');
}

// The extended syntax and the typesetter load on first use. `test/e2e/ui/markdown.e2e.js` tests what shows until then.
const firstFormula = render('$x$');
await until(() => firstFormula.querySelector('math'));
