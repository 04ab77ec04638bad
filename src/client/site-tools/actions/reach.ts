// Whether a visitor could use a control right now, and whether they are using it.
import { systemClock, waitFor } from '../../../engine/wire/clock.js';
import { isChat, isSecret, isWithinPrivate } from '../page/privacy.js';
import { isDisabled } from '../page/state.js';
import { focusedElement, is, labelsOf, lineageOf, rootOf, windowOf } from '../page/tree.js';
import { isPresent } from '../page/visibility.js';
import { identityOf, mention } from '../reading/items.js';
import type { Refs } from '../reading/refs.js';
import { quote } from '../reading/words.js';
import { Refusal } from './action.js';

export const OVERLAY = 'data-agent-chat-overlay';

const COVER_WAIT = 2000;
const LOOK_INTERVAL = 50;

/** Where in a box to look, as fractions of its width and height. */
const POINTS = [0.5, 0.15, 0.85].flatMap((x) => [0.5, 0.15, 0.85].map((y) => ({ x, y })));

export function elementOf(ref: unknown, refs: Refs): Element {
  if (typeof ref !== 'string' || !ref) throw new Refusal('Give a ref from the latest reading, such as "e12".');
  const element = refs.find(ref, identityOf);
  if (!element || isWithinPrivate(element)) {
    throw new Refusal(`Nothing on this page has the ref ${quote(ref, 40)} now. Use a ref from the reading below.`);
  }
  if (!isPresent(element))
    throw new Refusal(`The ref ${quote(ref, 40)} is hidden now. Use a ref from the reading below.`);
  return element;
}

/** What stands for a control on the screen. A field may be hidden under its own label or picture. */
export function faceOf(element: Element): Element {
  const hasSize = (candidate: Element): boolean => {
    const { width, height } = candidate.getBoundingClientRect();
    return width > 4 && height > 4;
  };
  return [element, ...labelsOf(element), ...element.children, ...lineageOf(element)].find(hasSize) ?? element;
}

function isInView(element: Element): boolean {
  const { top, bottom, left, right } = element.getBoundingClientRect();
  const { innerWidth, innerHeight, frameElement } = windowOf(element);
  const isInOwnWindow = top >= 0 && left >= 0 && bottom <= innerHeight && right <= innerWidth;
  return isInOwnWindow && (element.ownerDocument === document || isInView(frameElement!));
}

function scrollTo(element: Element): void {
  element.scrollIntoView({ block: 'center', inline: 'nearest', behavior: 'instant' });
}

export function bringIntoView(element: Element): void {
  if (!isInView(faceOf(element))) scrollTo(faceOf(element));
}

/** The visitor could move the chat out of the way, so that covers nothing. */
function topmostAt(element: Element, x: number, y: number): Element | undefined {
  return rootOf(element)
    .elementsFromPoint(x, y)
    .find((hit) => !lineageOf(hit).some((around) => isChat(around) || around.hasAttribute(OVERLAY)));
}

function isUncovered(element: Element): boolean {
  const face = faceOf(element);
  const own = [element, face, ...labelsOf(element)];
  // The pointer passes through some controls to what is around them. Behind a modal dialog, it meets only the root.
  const isAround = (hit: Element): boolean => !is(hit, 'html') && lineageOf(face).includes(hit);
  const isOwn = (hit: Element): boolean => lineageOf(hit).some((around) => own.includes(around)) || isAround(hit);
  const isFree = (box: DOMRect): boolean =>
    POINTS.some(({ x, y }) => {
      const hit = topmostAt(face, box.left + box.width * x, box.top + box.height * y);
      return !!hit && isOwn(hit);
    });
  const frame = element.ownerDocument === document ? undefined : windowOf(element).frameElement!;
  return [...face.getClientRects()].some(isFree) && (!frame || isUncovered(frame));
}

function isWithinReach(element: Element): boolean {
  bringIntoView(element);
  if (isUncovered(element)) return true;
  // It may be under a sticky header, or scrolled out of its own box.
  scrollTo(faceOf(element));
  return isUncovered(element);
}

/** Gives a cover a moment to go, as the backdrop of a list that is closing does. */
export async function waitForCover(element: Element, signal: AbortSignal): Promise<void> {
  const end = systemClock.monotonic() + COVER_WAIT;
  while (element.isConnected && !isWithinReach(element) && systemClock.monotonic() < end) {
    await waitFor(systemClock, LOOK_INTERVAL, signal);
  }
}

/** Throws unless a visitor could use the control. It scrolls to it, as they would. */
export function checkUsable(element: Element): void {
  if (isSecret(element)) throw new Refusal('That field is secret. Ask the visitor to fill it in.');
  if (isDisabled(element)) {
    throw new Refusal(`The ${mention(element)} is disabled. Something else on the page may have to be done first.`);
  }
  if (isWithinReach(element)) return;
  throw new Refusal(`The ${mention(element)} is covered by something else. Close or answer that first.`);
}

let lastUsed: WeakRef<Element> | undefined;

function noteUse(event: Event): void {
  if (event.isTrusted) lastUsed = new WeakRef(event.composedPath()[0] as Element);
}

/** A page's `autofocus` also gives a field the focus, so the focus alone does not show that the visitor is in it. */
export function watchVisitor(): void {
  for (const type of ['pointerdown', 'keydown', 'beforeinput'])
    addEventListener(type, noteUse, { capture: true, passive: true });
}

export function isVisitorIn(field: Element, hasOwnValue: boolean): boolean {
  if (focusedElement() !== field) return false;
  const own: Element[] = [field, ...labelsOf(field)];
  const used = lastUsed?.deref();
  if (used && lineageOf(used).some((around) => own.includes(around))) return true;
  // They may have typed in a frame, or before this code had loaded.
  return is(field, 'input', 'textarea') && field.value !== field.defaultValue && !hasOwnValue;
}
