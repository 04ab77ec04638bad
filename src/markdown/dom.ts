import { isText } from '../dom/windows.js';

export type Attributes = Record<string, string | undefined>;

/** The description of an element. */
export interface Shape {
  tag: string;
  /** Left out for an element that looks after its own content. */
  children?: Child[];
  attributes?: Attributes;
  /** Runs once, on a new element. */
  setUp?: (element: HTMLElement) => void;
}
export type Child = Shape | string;

export function h(tag: string, children?: Child[], attributes?: Attributes, setUp?: Shape['setUp']): Shape {
  return { tag, children, attributes, setUp };
}

/** What each element was made from. It is kept only for a shape that has the same tag and attributes. */
const signatures = new WeakMap<Node, string>();

export function create({ tag, attributes = {}, setUp }: Shape): HTMLElement {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) element.setAttribute(name, value);
  setUp?.(element);
  return element;
}

/** An ordinary delta changes fewer nodes, and leaves the direction alone. */
const CHANGES_BEFORE_HOLD = 16;
let changes = 0;
const heldBlocks: HTMLElement[] = [];

/**
 * After each change in a block with `dir="auto"`, Chrome searches it for its first letter. Filling a block that has
 * none would take quadratic time, so its direction is held until `releaseDirections`.
 */
function noteChange(parent: Element): void {
  changes++;
  if (changes % CHANGES_BEFORE_HOLD) return;
  const block = parent.closest<HTMLElement>('.md [dir=auto]');
  // A list or table that starts with a letter needs no hold, which would restyle all of its rows.
  if (!block || /\p{L}/u.test(block.querySelector('p, th')?.textContent ?? '')) return;
  block.dir = 'ltr';
  heldBlocks.push(block);
}

export function releaseDirections(): void {
  changes = 0;
  for (const block of heldBlocks.splice(0)) block.dir = 'auto';
}

/** Writes over the children of an element from left to right, and touches only what differs. */
export class Cursor {
  readonly #parent: Element;
  #last?: ChildNode;

  constructor(parent: Element, last?: ChildNode) {
    this.#parent = parent;
    this.#last = last;
  }

  get #next(): ChildNode | null {
    return this.#last ? this.#last.nextSibling : this.#parent.firstChild;
  }

  fork(): Cursor {
    return new Cursor(this.#parent, this.#last);
  }

  /** Writes an element without its children, and returns a cursor at the start of those. */
  enter(shape: Shape): Cursor {
    const signature = shape.attributes ? shape.tag + JSON.stringify(shape.attributes) : shape.tag;
    const next = this.#next;
    if (next && signatures.get(next) === signature) this.#last = next;
    else signatures.set(this.#place(create(shape)), signature);
    return new Cursor(this.#last as Element);
  }

  write(children: Child[]): this {
    let text = '';
    for (const child of children) {
      if (typeof child === 'string') {
        text += child;
        continue;
      }
      this.#writeText(text);
      text = '';
      const inside = this.enter(child);
      if (child.children) inside.write(child.children).trim();
    }
    this.#writeText(text);
    return this;
  }

  /** Removes whatever follows the cursor. */
  trim(): void {
    while (this.#next) {
      noteChange(this.#parent);
      this.#next.remove();
    }
  }

  #writeText(text: string): void {
    if (!text) return;
    const next = this.#next;
    if (!isText(next)) return void this.#place(new Text(text));
    this.#last = next;
    const { data } = next;
    if (data === text) return;
    if (text.startsWith(data)) next.appendData(text.slice(data.length));
    else next.data = text;
  }

  #place(node: ChildNode): ChildNode {
    noteChange(this.#parent);
    const next = this.#next;
    if (next) next.replaceWith(node);
    else this.#parent.appendChild(node);
    return (this.#last = node);
  }
}
