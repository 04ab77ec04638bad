import type { Environment } from '../engine/wire/environment.js';

/** How long a claim waits for an objection. */
const CLAIM_WAIT = 100;

/**
 * Plain HTTP has no Web Locks, so engines there claim a conversation by asking each other.
 * Of two claims at once, the lower ticket wins. The store's revision check backs this up.
 */
export const tryClaim: Environment['tryLock'] = async (name) => {
  let channel: BroadcastChannel;
  try {
    channel = new BroadcastChannel(name);
  } catch {
    // No other engine can share this one's storage either.
    return () => undefined;
  }
  let ticket = Math.random();
  let isBeaten = false;
  channel.onmessage = ({ data }: MessageEvent<number>) => {
    if (data < ticket) isBeaten = true;
    else if (data > ticket && !isBeaten) channel.postMessage(ticket);
  };
  channel.postMessage(ticket);
  await new Promise((resolve) => setTimeout(resolve, CLAIM_WAIT));
  if (isBeaten) return void channel.close();
  ticket = -1;
  return () => channel.close();
};
