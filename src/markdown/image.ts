// Images. One of another origin loads only on a click.
import { create, h, type Child, type Shape } from './dom.js';
import type { MarkdownOptions } from './options.js';
import { isInlineImage, parseUrl } from './urls.js';

/** A button that gives way to `picture`. */
function imageButton(picture: Shape, label: string): Shape {
  const { src = '', alt = '', title } = picture.attributes!;
  return h('span', undefined, { 'data-src': src, 'data-alt': alt, title }, (holder) => {
    const button = create(h('button', [], { type: 'button', class: 'md-image printed' }));
    button.append(`${label} (${new URL(src).host})${alt && ': ' + alt}`);
    button.onclick = (event) => {
      // The image may be inside a link.
      event.preventDefault();
      const loaded = create(picture);
      button.replaceWith(loaded);
      loaded.tabIndex = -1;
      loaded.focus({ preventScroll: true });
    };
    holder.append(button);
  });
}

/** An image, or a button that loads it, or its description when the URL is of no use. */
export function image(source: string, alt: string, title: string | undefined, options: MarkdownOptions): Child {
  const picture = (src: string): Shape => h('img', [], { referrerpolicy: 'no-referrer', alt, title, src });
  if (isInlineImage(source)) return picture(source);
  const url = parseUrl(source, document.baseURI);
  if (!source || !url || !/^https?:/.test(url.protocol)) return alt;
  if (options.allowsImage(url)) return picture(url.href);
  return imageButton(picture(url.href), options.labels.loadImage);
}
