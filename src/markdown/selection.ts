import { isShadowRoot, windowOf } from '../dom/windows.js';

type Point = [node: Node, offset: number];

/** Asking for the selection forces layout, so it is asked for only while there is one. */
const hasSelection = new WeakMap<Document, boolean>();

/** All views of a document share one listener, which holds on to none of them. */
function isSelecting(page: Document): boolean {
  if (!hasSelection.has(page)) {
    const note = (): void => void hasSelection.set(page, page.getSelection()?.type === 'Range');
    page.addEventListener('selectionchange', note);
    note();
  }
  return hasSelection.get(page)!;
}

/** The anchor and the focus. Each engine has its own way to look into a shadow root. */
function selectedPoints(root: Node & { getSelection?(): Selection | null }): Point[] {
  const selection = root.getSelection?.() ?? windowOf(root).getSelection()!;
  if (!root.getSelection && isShadowRoot(root) && !root.contains(selection.anchorNode)) {
    const range = selection.getComposedRanges?.({ shadowRoots: [root] })[0];
    if (!range) return [];
    const points: Point[] = [
      [range.startContainer, range.startOffset],
      [range.endContainer, range.endOffset],
    ];
    return selection.direction === 'backward' ? points.reverse() : points;
  }
  const { anchorNode, anchorOffset, focusNode, focusOffset } = selection;
  if (!anchorNode || !focusNode) return [];
  return [
    [anchorNode, anchorOffset],
    [focusNode, focusOffset],
  ];
}

function textBefore(container: Node, point: Point): number {
  const range = new Range();
  range.setStart(container, 0);
  range.setEnd(...point);
  return range.toString().length;
}

function pointAfter(container: Node, length: number): Point {
  const walker = document.createTreeWalker(container, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode as Text;
    if (length <= node.length) return [node, length];
    length -= node.length;
  }
  return [container, container.childNodes.length];
}

/** Puts the selection back on the same characters if `change` replaces their nodes, as highlighting does. */
export function keepSelection(container: Element, change: () => void): void {
  if (!isSelecting(container.ownerDocument)) return change();
  const points = selectedPoints(container.getRootNode());
  const marks = points.map((point) =>
    container.contains(point[0]) ? { data: point[0].nodeValue ?? '', length: textBefore(container, point) } : undefined,
  );
  change();
  if (!marks.some(Boolean)) return;
  const kept = points.map((point, index) => {
    const mark = marks[index];
    const intact = !mark || (container.contains(point[0]) && (point[0].nodeValue ?? '').startsWith(mark.data));
    return intact ? point : pointAfter(container, mark.length);
  });
  if (kept.every((point, index) => point === points[index])) return;
  const [anchor, focus] = kept.map(([node, offset]): Point => [
    node,
    Math.min(offset, node.nodeValue?.length ?? node.childNodes.length),
  ]);
  container.ownerDocument.getSelection()!.setBaseAndExtent(...anchor!, ...focus!);
}
