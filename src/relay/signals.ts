/** A controller that also aborts with any of these signals. */
export function controllerUnder(...signals: (AbortSignal | undefined)[]): AbortController {
  const controller = new AbortController();
  for (const signal of signals) {
    if (signal?.aborted) controller.abort();
    signal?.addEventListener('abort', () => controller.abort(), { signal: controller.signal });
  }
  return controller;
}
