/** The headers that a transport gives to all its requests, such as a token that expires. */
export interface SharedHeaders {
  /** What they were when the request was built. */
  given?: HeadersInit;
  renew(): Promise<HeadersInit | undefined>;
}

/** A request's headers with the shared ones as they are now, but for those that the request has changed or left out. */
export async function renewed(built: Headers, shared: SharedHeaders): Promise<Headers> {
  const given = new Headers(shared.given);
  const fresh = new Headers(await shared.renew());
  const headers = new Headers(built);
  for (const name of [...given.keys(), ...fresh.keys()]) {
    if (built.get(name) !== given.get(name)) continue;
    const value = fresh.get(name);
    if (value === null) headers.delete(name);
    else headers.set(name, value);
  }
  return headers;
}
