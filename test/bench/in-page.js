/** Runs before each page's own scripts, and gives the benchmark its eyes there. */
export function instrument(lastWord, isTimed) {
  const now = () => performance.timeOrigin + performance.now();
  const bench = (window.bench = { longTasks: [], shifts: 0, timers: 0 });
  const observe = (type, take) => new PerformanceObserver((list) => list.getEntries().forEach(take)).observe({ type });
  observe('longtask', ({ duration }) => bench.longTasks.push(duration));
  observe('layout-shift', ({ value }) => (bench.shifts += value));

  bench.countTimers = () => {
    for (const name of ['setTimeout', 'setInterval', 'requestAnimationFrame']) {
      const start = window[name];
      window[name] = (callback, ...rest) => start((...values) => (bench.timers++, callback(...values)), ...rest);
    }
  };

  /** The last text that matches, among the last few pieces of text. It reads no layout. */
  bench.findLast = (pattern) => {
    const root = window.contestant?.root;
    if (!root) return undefined;
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT | NodeFilter.SHOW_ELEMENT);
    while (walker.lastChild());
    for (let node = walker.currentNode, left = 120; node && left--; node = walker.previousNode()) {
      const match = pattern.exec(node.data?.slice(-40) ?? '');
      if (match) return match;
    }
  };

  bench.isDone = () => !!bench.findLast(new RegExp(lastWord));

  /** Calls `painted` after each frame with what `look` saw in it, until it returns true. */
  bench.watchFrames = (look, painted) =>
    new Promise((resolve) => {
      const probe = document.documentElement.appendChild(document.createElement('div'));
      probe.style.cssText = 'position: fixed; contain: strict; height: 1px';
      let isOver = false;
      // Resize callbacks come after all of a frame's animation callbacks, and an urgent task right after its paint.
      new ResizeObserver(() => {
        const seen = look();
        scheduler.postTask(() => (isOver ||= painted(seen, now())) && resolve(), { priority: 'user-blocking' });
      }).observe(probe);
      const tick = () => {
        probe.style.width = probe.style.width === '1px' ? '2px' : '1px';
        if (!isOver) requestAnimationFrame(tick);
      };
      tick();
    });

  // The page before may have left a pattern to wait for.
  const awaited = isTimed ? lastWord : sessionStorage.getItem('awaited');
  if (!awaited) return;
  requestAnimationFrame(() =>
    bench.watchFrames(
      () => ({ hasContent: !!document.body?.firstChild, isShown: bench.findLast(new RegExp(awaited)) }),
      ({ hasContent, isShown }, at) => {
        if (hasContent) bench.firstFrame ??= at - performance.timeOrigin;
        if (isShown) bench.loadTime = at - performance.timeOrigin;
        return !!isShown;
      },
    ),
  );
}
