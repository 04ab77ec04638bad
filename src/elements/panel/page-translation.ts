// A browser's page translator takes text nodes out and puts its own nodes in their place. Lit goes on writing to the
// node after its marker, and inserting before the text that ends a part, so it would change nothing, or throw.
//
// So each text that was taken is put back in its place, empty, and the translator's nodes show for it. When Lit changes
// one of them, its element gets its own texts again, and the translator finds new text to translate.
// Markdown needs none of this, since it compares what it draws with what is there.
import type { LitElement, ReactiveController } from 'lit';
import { isText } from '../../dom/windows.js';

/** What a translator has done to the children of one element. */
interface Translation {
  /** The emptied nodes, and what each said. */
  originals: Map<Node, string>;
  standIns: Set<Node>;
}

function isMarker(node: Node): boolean {
  return node.nodeType === Node.COMMENT_NODE;
}

/** The children that the records took out for good. One that came and went does not count. */
function goneFrom(parent: Node, records: MutationRecord[]): Node[] {
  const seen = new Set<Node>();
  const gone: Node[] = [];
  for (const { addedNodes, removedNodes } of records) {
    for (const node of removedNodes) if (!seen.has(node) && node.parentNode !== parent) gone.push(node);
    for (const node of [...removedNodes, ...addedNodes]) seen.add(node);
  }
  return gone;
}

function childrenBefore(parent: Node, records: MutationRecord[]): Node[] {
  let children: Node[] = [...parent.childNodes];
  for (const { addedNodes, removedNodes, previousSibling } of records.toReversed()) {
    const added = new Set<Node>(addedNodes);
    children = children.filter((child) => !added.has(child));
    children.splice(previousSibling ? children.indexOf(previousSibling) + 1 : 0, 0, ...removedNodes);
  }
  return children;
}

/** For each child that is not `kept`, the kept one that comes last before it. */
function placesOf(children: Node[], kept: Set<Node>): Map<Node, Node | undefined> {
  const places = new Map<Node, Node | undefined>();
  let place: Node | undefined;
  for (const child of children) {
    if (kept.has(child)) place = child;
    else places.set(child, place);
  }
  return places;
}

/** Whether the visitor has asked for the original, or a view has cleared a text together with what showed for it. */
function ends({ originals, standIns }: Translation, records: MutationRecord[]): boolean {
  const added = records.flatMap(({ addedNodes }) => [...addedNodes]);
  const removed = records.flatMap(({ removedNodes }) => [...removedNodes]);
  if (added.some((node) => originals.has(node))) return true;
  return removed.some((node) => originals.has(node)) && removed.some((node) => standIns.has(node));
}

/** Keeps an element's texts changing after a page translator has replaced their nodes. */
export class PageTranslation implements ReactiveController {
  readonly #translations = new WeakMap<Node, Translation>();
  readonly #observer = new MutationObserver((records) => this.#read(records, false));
  readonly #host: LitElement;

  constructor(host: LitElement) {
    this.#host = host;
  }

  hostConnected(): void {
    this.#observer.observe(this.#host.renderRoot, { subtree: true, childList: true, characterData: true });
  }

  hostUpdate(): void {
    this.#read(this.#observer.takeRecords(), false);
  }

  hostUpdated(): void {
    this.#read(this.#observer.takeRecords(), true);
  }

  /** `areOurs` for the records of a render. Others may be ours too, as some views redraw by themselves. */
  #read(records: MutationRecord[], areOurs: boolean): void {
    const changes = new Map<Node, MutationRecord[]>();
    const outdated = new Set<Node>();
    for (const record of records) {
      const { type, target } = record;
      if (type === 'characterData') {
        const parent = target.parentNode;
        if (parent && this.#translations.get(parent)?.originals.delete(target)) outdated.add(parent);
      } else if (areOurs) outdated.add(target);
      else if (changes.has(target)) changes.get(target)!.push(record);
      else changes.set(target, [record]);
    }
    for (const [parent, ofParent] of changes) this.#childrenChanged(parent, ofParent);
    for (const parent of outdated) this.#undo(parent);
    // What was just done here is no news.
    this.#observer.takeRecords();
  }

  #childrenChanged(parent: Node, records: MutationRecord[]): void {
    const after: Node[] = [...parent.childNodes];
    if (!after.some(isMarker)) return;
    const known = this.#translations.get(parent);
    if (known && ends(known, records)) return this.#undo(parent);
    const gone = goneFrom(parent, records);
    // A change of template takes out elements or markers too.
    if (!gone.length || !gone.every((node) => isText(node) || known?.standIns.has(node))) return;

    const before = childrenBefore(parent, records);
    const kept = new Set(before.filter((node) => node.parentNode === parent));
    const removed = placesOf(before, kept);
    const added = placesOf(after, kept);
    if ([...added.keys()].some(isMarker)) return;
    const vacated = new Set(removed.values());
    const isReplaced = [...added.values()].some((place) => vacated.has(place));
    if (!isReplaced && !known) return;

    const translation = known ?? { originals: new Map(), standIns: new Set() };
    this.#translations.set(parent, translation);
    if (isReplaced) for (const node of added.keys()) translation.standIns.add(node);
    for (const [node, place] of [...removed].reverse()) {
      if (!translation.standIns.delete(node)) this.#putBack(node as Text, parent, place, translation);
    }
  }

  #putBack(text: Text, parent: Node, place: Node | undefined, { originals }: Translation): void {
    // Some translators wrap the node instead of dropping it.
    if (text.parentNode) text.replaceWith(text.cloneNode());
    if (!originals.has(text)) originals.set(text, text.data);
    text.data = '';
    parent.insertBefore(text, place ? place.nextSibling : parent.firstChild);
  }

  /** All of an element's texts return together, since a translation moves words from one to another. */
  #undo(parent: Node): void {
    const translation = this.#translations.get(parent);
    if (!translation) return;
    this.#translations.delete(parent);
    for (const node of translation.standIns) node.parentNode?.removeChild(node);
    for (const [text, data] of translation.originals) text.nodeValue = data;
  }
}
