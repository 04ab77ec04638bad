/** Chromium stops a worker when one `waitUntil` passes five minutes, unless a later one is open. */
const LEASE = 280_000;
/**
 * Pages answer the end of a run with commands of their own. One that meets the worker as it makes room for an update
 * starts it again, and Chromium then puts the update off.
 */
const LINGER = 1000;

/** Returns a function that keeps the worker alive for an event, and lets go of the event before it. */
export function createLease(idle: () => Promise<void>): (event: ExtendableEvent) => void {
  let release: (() => void) | undefined;
  let isWatching = false;
  return (event) => {
    const previous = release;
    event.waitUntil(
      new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, LEASE);
        release = () => {
          clearTimeout(timer);
          resolve();
        };
      }),
    );
    previous?.();
    if (isWatching) return;
    isWatching = true;
    // With no lease open the browser may stop the worker, and a waiting update takes over.
    void idle().then(() => {
      isWatching = false;
      setTimeout(release!, LINGER);
    });
  };
}
