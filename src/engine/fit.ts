import type { Json } from '../model/json.js';
import type { Part } from '../model/parts.js';
import type { Problem } from '../model/problem.js';
import type { Signals } from '../model/writer.js';
import type { Protocol } from '../protocols/protocol.js';

const SAMPLE_SIZE = 20;
const MOST_REPORTS = 10;

/** Watches how a stream fits its protocol, to tell a few bad frames from the wrong protocol. */
export class Fit {
  readonly #sample: [Json, string | undefined][] = [];
  #misfits = 0;
  #fits = 0;
  #reports = 0;
  /** Held back while the whole stream may turn out to be foreign, which one error says better. */
  readonly #held: Problem[] = [];
  readonly #protocol: Protocol;
  readonly #protocols: Protocol[];
  readonly #report: (problem: Problem) => void;

  constructor(protocol: Protocol, protocols: Protocol[], report: (problem: Problem) => void) {
    this.#protocol = protocol;
    this.#protocols = protocols;
    this.#report = report;
  }

  /** Returns true when there are just enough frames for an early verdict. */
  note(data: Json, event: string | undefined, { skipped, foreign }: Signals): boolean {
    if (skipped || foreign) this.#misfits++;
    else if (data !== '[DONE]') this.#fits++;
    if (skipped && this.#reports++ < MOST_REPORTS) {
      const frame = (typeof data === 'string' ? data : JSON.stringify(data)).slice(0, 80);
      const remedy = `Check that the server speaks ${this.#protocol.name}.`;
      this.#held.push({ code: 'bad-frame', message: `A frame was skipped (${skipped}): ${frame}. ${remedy}` });
    }
    if (this.#fits) this.#release();
    return this.#sample.length < SAMPLE_SIZE && this.#sample.push([data, event]) === SAMPLE_SIZE;
  }

  /** The problem, if the stream is not of this protocol. `isFinal` means that no more frames will come. */
  verdict(parts: readonly Part[], isFinal: boolean): Problem | undefined {
    if (this.#misfits && parts.every((part) => part.type === 'data' && part.internal)) {
      const score = (protocol: Protocol): number =>
        this.#sample.filter((frame) => protocol.recognizes?.(...frame)).length;
      const own = this.#protocol;
      const likely = this.#protocols.reduce((best, other) => (score(other) > score(best) ? other : best), own);
      const start = `The stream does not fit the protocol "${own.name}".`;
      if (likely !== own && (isFinal || !this.#fits)) {
        return {
          code: 'wrong-protocol',
          message: `${start} It looks like ${likely.name}: set protocol="${likely.name}".`,
        };
      }
      if (isFinal && !this.#fits) {
        return { code: 'wrong-protocol', message: `${start} Set protocol to the one that the server speaks.` };
      }
    }
    this.#release();
    return undefined;
  }

  #release(): void {
    for (const problem of this.#held.splice(0)) this.#report(problem);
  }
}
