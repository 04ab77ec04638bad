import type { Protocol, Signature } from '../../protocols/protocol.js';
import type { OpenChannel } from './broadcasts.js';
import type { Clock } from './clock.js';
import type { OpenSocket } from './socket.js';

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
  /** Pairs of key prefixes. First of all, each record under the one goes to the same place under the other. */
  move?: [from: string, to: string][];
  /** Key prefixes, erased before the puts. */
  erase?: string[];
  put?: [key: string, value: unknown][];
  /** It counts as written only once a power cut could not undo it. */
  isDurable?: boolean;
}

/** The database cannot be opened, as opposed to one transaction that fails. */
export class NoDatabaseError extends Error {}

/** Ordered keys and values. Each call is one transaction. */
export interface KeyValues {
  /** The values of each range, in key order. */
  read(ranges: Range[]): Promise<unknown[][]>;
  /** Resolves false if the guard refused. */
  write(write: Write): Promise<boolean>;
}

export interface Claim {
  /** Takes the lock even if another engine holds it. */
  steal?: boolean;
  /** Another engine has taken the lock. */
  onLost(): void;
}

/** All that the engine knows of the world. */
export interface Environment {
  clock: Clock;
  storage: KeyValues;
  fetch(url: string, init: RequestInit): Promise<Response>;
  openSocket: OpenSocket;
  /** The origin that requests come from. */
  origin: string;
  isOnline(): boolean;
  /** Resolves with the way to release the lock, or with nothing if another engine holds it. */
  tryLock(name: string, claim: Claim): Promise<(() => void) | undefined>;
  /** Whether anyone holds this lock. It gives nothing where the browser cannot tell. */
  isLocked?(name: string): Promise<boolean | undefined>;
  openChannel: OpenChannel;
  /** The first is the default. */
  protocols(): Protocol[];
  /** Protocols that it can tell by their frames, whether or not it speaks them. */
  signatures?: Signature[];
  /** Something is stored that must reach the server, even if the last page closes. */
  hasUnsent?(): void;
}
