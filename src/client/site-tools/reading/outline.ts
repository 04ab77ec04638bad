// Walks the page, and sorts what a visitor can find there into lines. Names are costly, and are left to items.ts.
import { controlsOf, isSubmitter } from '../page/forms.js';
import { CONTROL_ROLES, isEditor, roleOf } from '../page/roles.js';
import { is, isElement, styleOf } from '../page/tree.js';
import {
  collapseSpace,
  drawnChildrenOf,
  hasReadableChildren,
  isExcluded,
  isInline,
  isNativeBox,
  isPresent,
  showsText,
  sightOf,
  type Sight,
} from '../page/visibility.js';
import type { Pacer } from './pacer.js';

/** A control, a heading, a picture, or the start of a part of the page. */
export interface Item {
  element: Element;
  role: string;
}

/** A `row` is that of a table. Any other line has one piece. */
export interface Line {
  kind: 'text' | 'item' | 'row' | 'end';
  pieces: (string | Item)[];
}

/** These keep any line well within a reading. */
const LONGEST_TEXT = 1000;
const MOST_ITEMS_IN_ROW = 8;

const TEXT_PIECES = new RegExp(`\\S.{0,${LONGEST_TEXT}}(?= |$)|\\S{1,${LONGEST_TEXT}}`, 'gu');

const DIALOGS = ['dialog', 'alertdialog'];
const CELLS = ['cell', 'gridcell', 'columnheader', 'rowheader'];
const REGIONS = ['main', 'navigation', 'table', 'grid', ...DIALOGS];
const NAMED_REGIONS = ['group', 'radiogroup'];
const ANY_CONTROL = 'a[href], button, input, select, textarea, summary, [role]';

/** What an element's children inherit from it. */
interface Place {
  sight: Sight;
  /** Its words are the name of something that has its own line. */
  isInName: boolean;
  /** The pointer already shows that something around it can be pressed. */
  hasHand: boolean;
}

class Lines {
  readonly all: Line[] = [];
  #text = '';
  #row?: Line;
  #rowLength = 0;

  addText(text: string): void {
    this.#text += text;
  }

  addItem(item: Item): void {
    this.#takeText();
    this.#add('item', item, LONGEST_TEXT / MOST_ITEMS_IN_ROW);
  }

  addEnd(role: string): void {
    this.#takeText();
    this.all.push({ kind: 'end', pieces: [role] });
  }

  /** In a row, a block is only set apart. */
  endBlock(): void {
    if (this.#row) this.#text += ' ';
    else this.#takeText();
  }

  startRow(): void {
    this.#takeText();
    this.#row = { kind: 'row', pieces: [] };
    this.#rowLength = 0;
  }

  startCell(): void {
    this.#takeText();
    this.#add('text', '|', 1);
  }

  endRow(): void {
    this.#takeText();
    this.#row = undefined;
  }

  #takeText(): void {
    const text = this.#text && collapseSpace(this.#text);
    this.#text = '';
    for (const piece of text.match(TEXT_PIECES) ?? []) this.#add('text', piece, piece.length);
  }

  #add(kind: Line['kind'], piece: string | Item, length: number): void {
    if (!this.#row) return void this.all.push({ kind, pieces: [piece] });
    if (this.#rowLength >= LONGEST_TEXT) this.startRow();
    if (!this.#row.pieces.length) this.all.push(this.#row);
    this.#row.pieces.push(piece);
    this.#rowLength += length;
  }
}

/** A form that is sent by Enter or by a script needs a ref of its own. */
function lacksButton(form: HTMLFormElement): boolean {
  return !controlsOf(form).some((control) => isSubmitter(control) && isPresent(control));
}

/** Many sites make a button of any element, and only the pointer tells. */
function isBareButton(element: Element, style: CSSStyleDeclaration, place: Place): boolean {
  const looksPressable = element.hasAttribute('onclick') || (style.cursor === 'pointer' && !place.hasHand);
  return looksPressable && !place.isInName && !is(element, 'label', 'body') && !element.querySelector(ANY_CONTROL);
}

function hasOwnLine(element: Element, role: string): boolean {
  if (is(element, 'form')) return lacksButton(element);
  if (role === 'alert') return !!element.textContent.trim();
  if (NAMED_REGIONS.includes(role))
    return is(element, 'fieldset') || element.matches('[aria-label], [aria-labelledby]');
  return role === 'heading' || role === 'iframe' || REGIONS.includes(role) || CONTROL_ROLES.includes(role);
}

class Walk {
  readonly dialogs: Lines[] = [];
  readonly page = new Lines();
  readonly #boxes = new Set<Element>();
  readonly #pacer: Pacer;

  constructor(pacer: Pacer) {
    this.#pacer = pacer;
  }

  async visit(element: Element, around: Place, outer: Lines): Promise<void> {
    if (this.#pacer.isDue) await this.#pacer.rest();
    const style = styleOf(element);
    if (isExcluded(element, style)) return;
    const place = { ...around, sight: sightOf(element, style, around.sight) };
    const isSeen = place.sight === 'seen' && style.visibility === 'visible';
    const role = this.#roleOf(element, style, place);
    const isDialog = isSeen && DIALOGS.includes(role);
    const lines = isDialog ? this.#newDialog() : outer;
    const isBlock = !isInline(style) || is(element, 'br');

    if (role === 'row') lines.startRow();
    else if (CELLS.includes(role) && isSeen) lines.startCell();
    else if (isBlock) lines.endBlock();

    if (isNativeBox(element)) this.#addBox(element, lines);
    else if (isSeen && (hasOwnLine(element, role) || (role === 'img' && !place.isInName)))
      lines.addItem({ element, role });

    place.hasHand = style.cursor === 'pointer';
    place.isInName ||= role === 'heading' || CONTROL_ROLES.includes(role) || isCaption(element);
    if (hasReadableChildren(element) && !isEditor(element)) await this.#visitChildren(element, style, place, lines);

    if (isSeen && is(element, 'label') && isNativeBox(element.control)) this.#addBox(element.control, lines);
    if (isDialog || (isSeen && is(element, 'iframe') && element.contentDocument)) lines.addEnd(role);
    else if (role === 'row') lines.endRow();
    else if (isBlock) lines.endBlock();
  }

  async #visitChildren(element: Element, style: CSSStyleDeclaration, place: Place, lines: Lines): Promise<void> {
    const hasText = !place.isInName && place.sight === 'seen' && showsText(style);
    for (const child of drawnChildrenOf(element)) {
      if (isElement(child)) await this.visit(child, place, lines);
      else if (hasText && child.nodeType === Node.TEXT_NODE) lines.addText(child.nodeValue!);
    }
  }

  #roleOf(element: Element, style: CSSStyleDeclaration, place: Place): string {
    if (is(element, 'iframe')) return 'iframe';
    const role = roleOf(element) ?? '';
    const isPlain = !role || role === 'img' || role === 'listitem';
    return isPlain && isBareButton(element, style, place) ? 'button' : role;
  }

  #newDialog(): Lines {
    const lines = new Lines();
    // A later one mostly lies on top.
    this.dialogs.unshift(lines);
    return lines;
  }

  /** A box is found by itself or by its label, whichever comes first. */
  #addBox(box: HTMLInputElement, lines: Lines): void {
    if (!this.#boxes.has(box) && isPresent(box)) lines.addItem({ element: box, role: roleOf(box)! });
    this.#boxes.add(box);
  }
}

/** Whether its words are the name of another element. */
function isCaption(element: Element): boolean {
  if (is(element, 'legend', 'caption')) return true;
  return is(element, 'label') && !!element.control && isPresent(element.control);
}

export interface Outline {
  lines: Line[];
  hasDialog: boolean;
}

export async function outlineOfPage(pacer: Pacer): Promise<Outline> {
  const walk = new Walk(pacer);
  await walk.visit(document.documentElement, { sight: 'seen', isInName: false, hasHand: false }, walk.page);
  return { lines: [...walk.dialogs, walk.page].flatMap(({ all }) => all), hasDialog: walk.dialogs.length > 0 };
}
