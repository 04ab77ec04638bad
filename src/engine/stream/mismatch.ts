import type { Json } from '../../model/json.js';
import type { Part } from '../../model/parts.js';
import type { Problem } from '../../model/problem.js';
import type { Signals } from '../../model/writer.js';
import type { Signature } from '../../protocols/protocol.js';

const SAMPLE_SIZE = 20;
const MOST_REPORTS = 10;
const QUOTED_CHARACTERS = 80;

/** Watches how a stream fits its protocol, to tell a few bad frames from the wrong protocol. */
export class MismatchDetector {
  readonly #sample: [data: Json, event: string | undefined][] = [];
  #misfits = 0;
  #fits = 0;
  #reports = 0;
  /** Held back while the whole stream may turn out to be foreign, which one error says better. */
  readonly #held: Problem[] = [];
  readonly #protocol: Signature;
  readonly #others: Signature[];
  readonly #report: (problem: Problem) => void;

  constructor(protocol: Signature, others: Signature[], report: (problem: Problem) => void) {
    this.#protocol = protocol;
    this.#others = others;
    this.#report = report;
  }

  /** Returns true when there are just enough frames for an early verdict. */
  note(data: Json, event: string | undefined, { skipped, foreign }: Signals): boolean {
    if (skipped || foreign) this.#misfits++;
    else if (data !== '[DONE]') this.#fits++;
    if (skipped && this.#reports++ < MOST_REPORTS) {
      const frame = (typeof data === 'string' ? data : JSON.stringify(data)).slice(0, QUOTED_CHARACTERS);
      const remedy = `Check that the server speaks ${this.#protocol.name}.`;
      this.#held.push({ code: 'bad-frame', message: `A frame was skipped (${skipped}): ${frame}. ${remedy}` });
    }
    if (this.#fits) this.#release();
    if (this.#sample.length === SAMPLE_SIZE) return false;
    this.#sample.push([data, event]);
    return this.#sample.length === SAMPLE_SIZE;
  }

  /** The problem, if the stream is not of this protocol. `isFinal` means that no more frames will come. */
  verdict(parts: readonly Part[], isFinal: boolean): Problem | undefined {
    const showsNothing = parts.every((part) => part.type === 'data' && part.internal);
    const remedy = this.#misfits && showsNothing ? this.#remedy(isFinal) : undefined;
    if (!remedy) {
      this.#release();
      return undefined;
    }
    return {
      code: 'wrong-protocol',
      message: `The stream does not fit the protocol "${this.#protocol.name}". ${remedy}`,
    };
  }

  #remedy(isFinal: boolean): string | undefined {
    const score = (candidate: Signature): number =>
      this.#sample.filter((frame) => candidate.recognizes?.(...frame)).length;
    let likely = this.#protocol;
    for (const other of this.#others) if (score(other) > score(likely)) likely = other;
    if (likely.name !== this.#protocol.name && (isFinal || !this.#fits)) {
      return `It looks like ${likely.name}: set protocol="${likely.name}".`;
    }
    return isFinal && !this.#fits ? 'Set protocol to the one that the server speaks.' : undefined;
  }

  #release(): void {
    for (const problem of this.#held.splice(0)) this.#report(problem);
  }
}
