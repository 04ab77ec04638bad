// Takes the place of src/runtime/claims.ts in a protocol's own worker. That is always a service worker, which has
// Web Locks. Should they fail, the store's revision check still keeps two engines apart.
export const tryClaim = async () => () => undefined;
