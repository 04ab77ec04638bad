import { h, type Child, type Shape } from './dom.js';
import { lazy } from './lazy.js';
import type { MarkdownOptions } from './options.js';
import { isInlineImage, parseUrl } from './urls.js';

const COPIED_MS = 2000;

const loadButton = lazy(() => import('./image-button.js'));

export function copyButton(options: MarkdownOptions): Shape {
  return h('button', undefined, { type: 'button' }, (button) => {
    let timer: ReturnType<typeof setTimeout>;
    const reset = (): void => void (button.textContent = options.labels.copy);
    reset();
    button.onclick = async () => {
      const code = button.parentElement!.nextSibling!.textContent!;
      if (!(await options.copy(code).catch(() => false))) return;
      button.textContent = options.labels.copied;
      clearTimeout(timer);
      timer = setTimeout(reset, COPIED_MS);
    };
  });
}

/** An image, or a button that loads it, or its description when the URL is of no use. */
export function image(
  source: string,
  alt: string,
  title: string | undefined,
  options: MarkdownOptions,
  onLoad: () => void,
): Child {
  const picture = (src: string): Shape => h('img', [], { referrerpolicy: 'no-referrer', alt, title, src });
  if (isInlineImage(source)) return picture(source);
  const url = parseUrl(source, document.baseURI);
  if (!source || !url || !/^https?:/.test(url.protocol)) return alt;
  if (options.allowsImage(url)) return picture(url.href);
  return loadButton(onLoad)?.imageButton(picture(url.href), options.labels.loadImage) ?? alt;
}
