import type { Protocol } from '../protocols/protocol.js';
import type { OpenChannel } from './messages.js';

/** Keys from `prefix + from` up to but not including `prefix + before`. With `last`, only that many from the end. */
export interface Range {
  prefix: string;
  from?: string;
  before?: string;
  last?: number;
}

export interface Write {
  /** Nothing is written unless the value under this key passes. */
  guard?: { key: string; accepts(value: unknown): boolean };
  /** Key prefixes, erased before the puts. */
  erase?: string[];
  put?: [key: string, value: unknown][];
}

/** Ordered keys and values. Each call is one transaction. */
export interface KeyValues {
  /** The values of each range, in key order. */
  read(ranges: Range[]): Promise<unknown[][]>;
  /** Resolves false if the guard refused. */
  write(write: Write): Promise<boolean>;
}

export interface Clock {
  now(): number;
  random(): number;
  /** Returns the way to cancel it. */
  after(milliseconds: number, callback: () => void): () => void;
}

/** All that the engine knows of the world. */
export interface Environment {
  clock: Clock;
  storage: KeyValues;
  fetch(url: string, init: RequestInit): Promise<Response>;
  /** The origin that requests come from. */
  origin: string;
  isOnline(): boolean;
  /** Resolves with the way to release the lock, or with nothing if another engine holds it. */
  tryLock(name: string): Promise<(() => void) | undefined>;
  openChannel: OpenChannel;
  /** The first is the default. */
  protocols(): Protocol[];
  /** Work is waiting for the network. */
  wentOffline?(): void;
}

/** Resolves with what `start` reports, or with nothing after the time is up. Rejects when `signal` aborts. */
export function waitFor<Value>(
  clock: Clock,
  milliseconds: number,
  signal: AbortSignal | undefined,
  start?: (report: (value?: Value) => void) => () => void,
): Promise<Value | undefined> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const settle = (value?: Value): void => {
      cancel();
      stop?.();
      signal?.removeEventListener('abort', abort);
      if (signal?.aborted) reject(signal.reason as Error);
      else resolve(value);
    };
    const abort = (): void => settle();
    const cancel = clock.after(milliseconds, settle);
    const stop = start?.(settle);
    signal?.addEventListener('abort', abort);
  });
}

/** A controller that also aborts with its parent, and lets go of the parent once aborted. */
export function childOf(parent: AbortSignal): AbortController {
  const child = new AbortController();
  const abort = (): void => child.abort(parent.reason);
  if (parent.aborted) abort();
  else parent.addEventListener('abort', abort, { signal: child.signal });
  return child;
}
