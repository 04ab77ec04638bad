// On paper the chat is as long as its conversation, and would run out of a box of fixed height and over what follows.
// No style of a shadow root reaches the boxes around it, so they are changed for as long as the page prints.
import { isShadowRoot, windowOf } from '../../dom/windows.js';

/** No shorthands, since a box may have set only a part of one, which could then not be put back. */
type Declarations = Record<string, string>;

const IN_THE_FLOW = {
  position: 'relative',
  top: 'auto',
  right: 'auto',
  bottom: 'auto',
  left: 'auto',
  transform: 'none',
};

function parentBox(element: Element): HTMLElement | null {
  const { assignedSlot, parentNode, parentElement } = element;
  if (assignedSlot) return assignedSlot;
  return parentNode && isShadowRoot(parentNode) ? (parentNode.host as HTMLElement) : parentElement;
}

/** The boxes that would have to grow, with their styles. A fixed one takes no room in the page, and ends them. */
function boxesAround(host: Element): [HTMLElement, CSSStyleDeclaration][] {
  const boxes: [HTMLElement, CSSStyleDeclaration][] = [];
  for (let box = parentBox(host); box; box = parentBox(box)) {
    const style = windowOf(box).getComputedStyle(box);
    if (style.position === 'fixed') break;
    boxes.push([box, style]);
  }
  return boxes;
}

function isFoldedAway({ height, overflowY }: CSSStyleDeclaration): boolean {
  return height === '0px' && overflowY !== 'visible';
}

function toGrow({ display, position, overflowY }: CSSStyleDeclaration, isInColumn: boolean): Declarations {
  return {
    height: 'auto',
    'max-height': 'none',
    'aspect-ratio': 'auto',
    // A box that scrolls is not continued on the next sheet.
    ...(overflowY !== 'visible' && { 'overflow-x': 'visible', 'overflow-y': 'visible' }),
    // It still holds its floats, as a box that clips does.
    ...(overflowY !== 'visible' && display === 'block' && { display: 'flow-root' }),
    ...(display.endsWith('grid') && { 'grid-template-rows': 'none', 'grid-auto-rows': 'auto' }),
    ...(isInColumn && { 'flex-basis': 'auto' }),
    ...(position === 'absolute' && IN_THE_FLOW),
  };
}

function isColumn(style?: CSSStyleDeclaration): boolean {
  return !!style?.display.endsWith('flex') && style.flexDirection.startsWith('column');
}

/** What takes back each change, latest first. Several chats may share a box. */
const undoings: (() => void)[] = [];

function override(box: HTMLElement, declarations: Declarations): void {
  const { style } = box;
  if (!box.hasAttribute('style')) undoings.unshift(() => box.getAttribute('style') || box.removeAttribute('style'));
  for (const [name, value] of Object.entries(declarations)) {
    const oldValue = style.getPropertyValue(name);
    const oldPriority = style.getPropertyPriority(name);
    undoings.unshift(() => style.setProperty(name, oldValue, oldPriority));
    style.setProperty(name, value, 'important');
  }
}

/** Lets the boxes around a chat grow with it, until `restoreBoxes`. */
export function growBoxes(host: Element): void {
  const boxes = boxesAround(host);
  if (boxes.some(([, style]) => isFoldedAway(style))) return;
  // A computed style is live, so all are read before any is changed.
  const changes = boxes.map(([box, style], at) => [box, toGrow(style, isColumn(boxes[at + 1]?.[1]))] as const);
  for (const [box, declarations] of changes) override(box, declarations);
}

export function restoreBoxes(): void {
  for (const undo of undoings.splice(0)) undo();
}
