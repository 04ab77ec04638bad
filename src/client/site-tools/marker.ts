// A ring around what the agent touches. It is drawn over the page, and changes none of the page's own elements.
import { faceOf, OVERLAY } from './actions/reach.js';
import { PRIVATE } from './page/privacy.js';
import { is, isInPage, lineageOf } from './page/tree.js';

const GAP = 4;
/** A note goes above a ring that has less room than this below it. */
const NOTE_ROOM = 80;

// Styles that are set through the CSSOM pass any Content Security Policy.
const LAYER = 'all: initial; position: fixed; inset: 0; z-index: 2147482999; pointer-events: none; overflow: hidden';
const RING = 'position: absolute; border-radius: 8px; outline: 3px solid var(--colour); box-shadow: 0 0 0 5px #fff';
const NOTE = `position: absolute; left: -3px; width: max-content; max-width: min(280px, 80vw); padding: 6px 10px;
  border: 2px solid var(--colour); border-radius: 8px; background: #fff; color: #1b1b20;
  font: 14px / 1.4 system-ui, sans-serif; overflow-wrap: anywhere`;

function styled(styles: string): HTMLElement {
  const element = document.createElement('div');
  element.style.cssText = styles;
  return element;
}

function boxOnScreen(element: Element): DOMRect {
  const box = faceOf(element).getBoundingClientRect();
  for (const frame of lineageOf(element).slice(1)) {
    if (!is(frame, 'iframe')) continue;
    const { left, top } = frame.getBoundingClientRect();
    box.x += left + frame.clientLeft;
    box.y += top + frame.clientTop;
  }
  return box;
}

function place(ring: HTMLElement, element: Element): void {
  ring.hidden = !isInPage(element) || !faceOf(element).getClientRects().length;
  if (ring.hidden) return;
  const { left, top, width, height, bottom } = boxOnScreen(element);
  const box = { left: left - GAP, top: top - GAP, width: width + 2 * GAP, height: height + 2 * GAP };
  for (const [name, pixels] of Object.entries(box)) ring.style.setProperty(name, `${pixels}px`);
  const note = ring.firstElementChild as HTMLElement | null;
  if (!note) return;
  const isAbove = innerHeight - bottom < NOTE_ROOM;
  note.style.top = isAbove ? '' : 'calc(100% + 10px)';
  note.style.bottom = isAbove ? 'calc(100% + 10px)' : '';
  note.style.translate = `${Math.min(0, innerWidth - left - note.offsetWidth)}px`;
}

/** Shows until `signal` aborts. */
export function mark(elements: Element[], note: string | undefined, signal: AbortSignal): void {
  if (!elements.length) return;
  const layer = styled(LAYER);
  for (const attribute of [OVERLAY, PRIVATE]) layer.setAttribute(attribute, '');
  const accent = getComputedStyle(document.querySelector('agent-chat') ?? document.documentElement).getPropertyValue(
    '--agent-chat-accent',
  );
  layer.style.setProperty('--colour', accent || '#3d55dd');
  const rings = elements.map((element) => ({ element, ring: styled(RING) }));
  if (note) rings[0]!.ring.append(Object.assign(styled(NOTE), { textContent: note, dir: 'auto' }));
  layer.attachShadow({ mode: 'open' }).append(...rings.map(({ ring }) => ring));
  document.documentElement.append(layer);
  // Only the top layer is over a modal dialog. Elsewhere, the ring belongs under the chat.
  if (
    elements.some((element) =>
      lineageOf(element).some((around) => is(around, 'dialog') || around.hasAttribute('popover')),
    )
  ) {
    layer.popover = 'manual';
    layer.showPopover?.();
  }
  const follow = (): void => {
    if (signal.aborted) return;
    for (const { ring, element } of rings) place(ring, element);
    requestAnimationFrame(follow);
  };
  follow();
  signal.addEventListener('abort', () => layer.remove());
}
