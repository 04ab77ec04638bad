// A router that uses the Navigation API takes a navigation over, and no page loads.

/** As much of the Navigation API as is needed here. */
interface Navigation extends EventTarget {
  transition: unknown;
}

/** Goes to `url`. If a router takes that over, `routed` is called once the router has finished, well or badly. */
export function goTo(url: string, routed: () => void): void {
  const { navigation } = globalThis as { navigation?: Navigation };
  const watching = new AbortController();
  const on = (type: string, listener: (event: Event) => void): void =>
    navigation?.addEventListener(type, listener, { signal: watching.signal });
  // A router may begin a navigation of its own while it handles this one.
  const begun: Event[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;

  // A redirect ends one navigation and begins another in the same task, and then only the last counts.
  function finishSoon(): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      watching.abort();
      routed();
    });
  }

  on('navigate', (event) => {
    begun.push(event);
    clearTimeout(timer);
  });
  on('navigatesuccess', finishSoon);
  on('navigateerror', finishSoon);
  location.assign(url);
  if (navigation?.transition || begun.some(({ defaultPrevented }) => defaultPrevented)) return;
  watching.abort();
  clearTimeout(timer);
}
