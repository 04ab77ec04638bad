/** Whether anything from the event's target up to its listener has room to scroll that way. */
export function canScroll(event: Event, deltaX: number, deltaY: number): boolean {
  const path = event.composedPath() as Element[];
  const isSideways = Math.abs(deltaX) > Math.abs(deltaY);
  return path.slice(0, path.indexOf(event.currentTarget as Element)).some((element) => {
    const { scrollTop, scrollHeight, clientHeight, scrollWidth, clientWidth } = element;
    const roomBelow = scrollHeight - clientHeight - scrollTop;
    const hasRoom = isSideways ? scrollWidth > clientWidth : (deltaY < 0 ? scrollTop : roomBelow) >= 1;
    return hasRoom && /auto|scroll/.test(getComputedStyle(element)[isSideways ? 'overflowX' : 'overflowY']);
  });
}
