import { Cursor, h, type Shape } from './dom.js';

/** Blocks are grouped by this much source, so that layout and paint step over a finished group at once. */
const GROUP_LENGTH = 4096;
/** The elements that the next piece can add items, rows or lines to. */
const JOINT = /^([ou]l|tbody|code)$/;

/** From a block down through its last children to its joint. Empty if it has none. */
function pathToJoint(shape: Shape): Shape[] {
  if (JOINT.test(shape.tag)) return [shape];
  const last = shape.children?.at(-1) as Shape | undefined;
  const rest = last && /^(div|table|pre)$/.test(shape.tag) ? pathToJoint(last) : [];
  return rest.length ? [shape, ...rest] : [];
}

/** Lays the blocks of one piece after another into a container, over whatever it holds. */
export class Writer {
  #groups: Cursor;
  #blocks?: Cursor;
  #groupEnd = 0;
  /** Inside a block that the next piece goes on with. */
  #joint?: Cursor;
  #jointTag = '';

  constructor(groups: Cursor) {
    this.#groups = groups;
  }

  /** A writer for the open piece, which is written again from the same place on each update. */
  fork(): Writer {
    const writer = new Writer(this.#groups.fork());
    writer.#blocks = this.#blocks?.fork();
    writer.#groupEnd = this.#groupEnd;
    writer.#joint = this.#joint?.fork();
    writer.#jointTag = this.#jointTag;
    return writer;
  }

  /** `start` is the block's offset in the text, and `goesOn` says that the next piece has more of it. */
  write(block: Shape, start: number, goesOn?: boolean): void {
    const path = pathToJoint(block);
    const joint = path.at(-1);
    goesOn &&= !!joint;
    if (joint?.tag !== this.#jointTag) this.#closeJoint();
    let cursor = this.#joint;
    if (!cursor) {
      if (start >= this.#groupEnd) {
        this.#blocks?.trim();
        this.#blocks = this.#groups.enter(h('div'));
        this.#groupEnd = start + GROUP_LENGTH;
      }
      if (!goesOn) return void this.#blocks!.write([block]);
      cursor = this.#blocks!;
      for (const shape of path) {
        cursor = cursor.enter(shape);
        if (shape !== joint) cursor.write(shape.children!.slice(0, -1));
      }
    }
    const { tag, children = [] } = joint!;
    if (goesOn && tag === 'code') (children[0] as Shape).children!.push('\n');
    this.#joint = cursor.write(children);
    this.#jointTag = tag;
    if (!goesOn) this.#closeJoint();
  }

  #closeJoint(): void {
    this.#joint?.trim();
    this.#joint = undefined;
  }

  /** Removes what is left of an earlier, longer rendering. */
  finish(): void {
    for (const cursor of [this.#joint, this.#blocks, this.#groups]) cursor?.trim();
  }
}
