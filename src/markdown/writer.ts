import { Cursor, h, type Shape } from './dom.js';

/** Blocks are grouped by this much source, so that layout and paint step over a finished group at once. */
const GROUP_LENGTH = 4096;
/** The elements that the next piece can add items, rows or lines to. */
const JOINT = /^([ou]l|tbody|code)$/;

/** Lays the blocks of one piece after another into a container, over whatever it holds. */
export class Writer {
  #groups: Cursor;
  #blocks?: Cursor;
  #groupEnd = 0;
  /** Inside a block that the next piece goes on with. */
  #joint?: Cursor;

  constructor(groups: Cursor) {
    this.#groups = groups;
  }

  /** A writer for the open piece, which is written again from the same place on each update. */
  fork(): Writer {
    const writer = new Writer(this.#groups.fork());
    writer.#blocks = this.#blocks?.fork();
    writer.#groupEnd = this.#groupEnd;
    writer.#joint = this.#joint?.fork();
    return writer;
  }

  /** `start` is the block's offset in the text, and `goesOn` says that the next piece has more of it. */
  write(block: Shape, start: number, goesOn?: boolean): void {
    let cursor = this.#joint;
    const isNew = !cursor;
    if (!cursor) {
      if (start >= this.#groupEnd) {
        this.#blocks?.trim();
        this.#blocks = this.#groups.enter(h('div'));
        this.#groupEnd = start + GROUP_LENGTH;
      }
      if (!goesOn) return void this.#blocks!.write([block]);
      cursor = this.#blocks!.enter(block);
    }
    // The joint is the last child at every level.
    while (!JOINT.test(block.tag)) {
      const children = block.children!;
      block = children.at(-1) as Shape;
      if (isNew) cursor = cursor.write(children.slice(0, -1)).enter(block);
    }
    if (goesOn && block.tag === 'code') (block.children![0] as Shape).children!.push('\n');
    cursor.write(block.children!);
    if (!goesOn) cursor.trim();
    this.#joint = goesOn ? cursor : undefined;
  }

  /** Removes what is left of an earlier, longer rendering. */
  finish(): void {
    for (const cursor of [this.#joint, this.#blocks, this.#groups]) cursor?.trim();
  }
}
