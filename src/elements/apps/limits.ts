// What one app may do. Past one of these, it is closed.
import type { Limits } from '../../model/config.js';
import { isDeeperThan, type Json } from '../../model/json.js';
import { AgentChatError } from '../../model/problem.js';

/** Pixels. A taller app scrolls. */
export const MOST_HEIGHT = 720;

const MINUTE = 60_000;

/** In a minute. */
const MOST = {
  messages: 10_000,
  'requests to its server': 300,
  'chat messages and links': 20,
};

function exceeded(what: string, remedy: string): AgentChatError {
  return new AgentChatError('limit', `It ${what}. ${remedy}`);
}

/** Counts what one app does. Each method throws past a limit. */
export class Allowance {
  #since = performance.now();
  readonly #counts = new Map<keyof typeof MOST, number>();

  count(kind: keyof typeof MOST): void {
    const now = performance.now();
    if (now - this.#since >= MINUTE) {
      this.#since = now;
      this.#counts.clear();
    }
    const count = (this.#counts.get(kind) ?? 0) + 1;
    this.#counts.set(kind, count);
    if (count > MOST[kind]) throw exceeded(`sent more than ${MOST[kind]} ${kind} in a minute`, 'Make it send fewer.');
  }
}

/** A posted value can hold a circle, or one object many times over, so its size is counted while it is written out. */
export function toMessage(posted: unknown, { message: most, depth }: Limits): Json {
  let size = 0;
  function measure(key: string, value: unknown): unknown {
    size += key.length + (typeof value === 'string' ? value.length : 1);
    if (size > most) throw exceeded(`sent a message of over ${most} characters`, 'Send less, or raise limits.message.');
    return value;
  }
  const message = JSON.parse(JSON.stringify(posted ?? null, measure)) as Json;
  if (isDeeperThan(message, depth)) throw exceeded(`sent over ${depth} levels of JSON`, 'Raise limits.depth.');
  return message;
}
