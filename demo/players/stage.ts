import { EventEmitter, once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { HttpError, openEventStream, type Routes } from '../server/http.js';

/** A scripted server for one protocol. Its paths are relative to /play/{protocol}. */
export interface Player {
  title: string;
  path: string;
  /** The values of the `routes` attribute that it needs. */
  templates?: Record<string, string>;
  body?: Record<string, unknown>;
  /** A message to which the scene is a fitting answer. Any other gets the same scene. */
  prompt: string;
  routes: Routes;
}

/** Waits for as long as this many events take. */
export type Pace = (beats: number) => Promise<void>;

/** How long a run waits for a person, in milliseconds. */
const PATIENCE = 300_000;
const KEPT = 200;

export function frame(data: unknown, fields: Record<string, string | number> = {}): string {
  const lines = Object.entries({ ...fields, data: typeof data === 'string' ? data : JSON.stringify(data) });
  return `${lines.map(([name, value]) => `${name}: ${value}\n`).join('')}\n`;
}

/** Text in the pieces that a model would stream. */
export function pieces(text: string): string[] {
  return text.match(/\s*\S+(\s+\S+){0,3}/g) ?? [];
}

/** A map that forgets its oldest entries, so that the demo can run for ever. */
export class Recent<Value> extends Map<string, Value> {
  override set(key: string, value: Value): this {
    if (this.size >= KEPT) this.delete(this.keys().next().value!);
    return super.set(key, value);
  }

  need(key: string): Value {
    const value = this.get(key);
    if (!value) throw new HttpError(404, `This server knows nothing of "${key}".`);
    return value;
  }
}

/** A scene that plays on whether or not anyone listens. It emits `change` for each frame and at its end. */
export class Run extends EventEmitter {
  readonly frames: string[] = [];
  status: 'running' | 'completed' | 'cancelled' | 'failed' = 'running';
  readonly #abort = new AbortController();
  readonly #replies = new Map<string, unknown>();

  constructor(readonly pace: Pace) {
    super();
    this.setMaxListeners(0);
  }

  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  play(scene: () => Promise<void>): this {
    scene().then(
      () => this.#end('completed'),
      (error: unknown) => {
        if (!this.signal.aborted) console.error(error);
        this.#end('failed');
      },
    );
    return this;
  }

  /** Throws once the run is cancelled, which ends the scene. */
  async pause(beats = 1): Promise<void> {
    await this.pace(beats);
    this.signal.throwIfAborted();
  }

  write(text: string): void {
    this.frames.push(text);
    this.emit('change');
  }

  async send(data: unknown, fields?: Record<string, string | number>): Promise<void> {
    await this.pause();
    this.write(frame(data, fields));
  }

  /** A person's reply, or `undefined` if none came in time. */
  async replyTo<Reply>(key: string): Promise<Reply | undefined> {
    const late = sleep(PATIENCE, undefined, { signal: this.signal, ref: false });
    if (!this.#replies.has(key)) await Promise.race([once(this, `reply:${key}`), late]);
    late.catch(() => {});
    return this.#replies.get(key) as Reply | undefined;
  }

  /** Takes the first reply under a key, and says whether this was it. */
  reply(key: string, value: unknown): boolean {
    if (this.#replies.has(key)) return false;
    this.#replies.set(key, value);
    this.emit(`reply:${key}`);
    return true;
  }

  cancel(): void {
    this.#end('cancelled');
  }

  /** Calls `update` now and after each change, until the run or the response ends. */
  watch(response: ServerResponse, update: () => void): void {
    const listener = (): void => {
      update();
      if (this.status !== 'running') response.end();
    };
    this.on('change', listener);
    response.on('close', () => this.off('change', listener));
    listener();
  }

  /** Streams the frames from this index on. */
  pipe(response: ServerResponse, next = 0): void {
    if (!response.headersSent) openEventStream(response);
    this.watch(response, () => {
      while (next < this.frames.length) response.write(this.frames[next++]);
    });
  }

  #end(status: Run['status']): void {
    if (this.status !== 'running') return;
    this.status = status;
    this.#abort.abort();
    this.emit('change');
    this.removeAllListeners('change');
  }
}

export function sendEmpty(response: ServerResponse, status = 204): void {
  response.writeHead(status).end();
}

/** The frame that follows a `Last-Event-ID`, where ids count the frames from 1. */
export function afterCursor(header: string | string[] | undefined): number {
  return Math.max(0, Math.trunc(Number(header)) || 0);
}

/** A small bar chart, as a PNG that needs no file. */
export const CHART =
  'data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAPAAAABgAQMAAAAZ/W2SAAAABlBMVEXu8vg7bsi+8PiSAAAAOElEQVR42mNgGAXIgP////8fRqVHpQlJAyX+j0qPSuORBosNXWmI2AiRxhAblR6VHpUeRNIjEwAAIBz0Nnm1O8gAAAAASUVORK5CYII=';
