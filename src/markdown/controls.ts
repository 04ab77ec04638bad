import { h, type Shape } from './dom.js';
import type { MarkdownOptions } from './options.js';

const COPIED_MS = 2000;

export function copyButton(options: MarkdownOptions): Shape {
  return h('button', undefined, { type: 'button' }, (button) => {
    let timer: ReturnType<typeof setTimeout>;
    const reset = (): void => void (button.textContent = options.labels.copy);
    reset();
    button.onclick = async () => {
      const code = button.parentElement!.nextSibling!.textContent!;
      // The button then keeps its label, which tells the visitor that nothing was copied.
      if (!(await options.copy(code).catch(() => false))) return;
      button.textContent = options.labels.copied;
      clearTimeout(timer);
      timer = setTimeout(reset, COPIED_MS);
    };
  });
}
