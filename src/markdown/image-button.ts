// An image of another origin loads only on a click. Few answers have one, so this loads on first use.
import { create, h, type Shape } from './dom.js';

/** A button that gives way to `picture`. */
export function imageButton(picture: Shape, label: string): Shape {
  const { src = '', alt = '', title } = picture.attributes!;
  return h('span', undefined, { 'data-src': src, 'data-alt': alt, title }, (holder) => {
    const button = create(h('button', [], { type: 'button', class: 'md-image' }));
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
