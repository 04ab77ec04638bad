/**
 * Puts `wrap(original)` in the place of a built-in method until `signal` aborts.
 * If the page has wrapped the method too by then, the replacement stays and passes each call on.
 */
export function replaceMethod<Owner, Name extends keyof Owner>(
  owner: Owner,
  name: Name,
  signal: AbortSignal,
  wrap: (callOriginal: () => unknown, self: Owner) => unknown,
): void {
  const original = owner[name] as (...given: unknown[]) => unknown;
  function replacement(this: Owner, ...given: unknown[]): unknown {
    const callOriginal = (): unknown => original.apply(this, given);
    return signal.aborted ? callOriginal() : wrap(callOriginal, this);
  }
  owner[name] = replacement as Owner[Name];
  signal.addEventListener('abort', () => {
    if (owner[name] === replacement) owner[name] = original as Owner[Name];
  });
}
