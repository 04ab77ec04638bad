// For a protocol in which no event ends a stream. A proxy can close one just as cleanly between two events.
import type { Writer } from '../../model/writer.js';
import type { Context } from '../protocol.js';

export interface Closing {
  hasResumeRoute?: boolean;
}

/** What a request remembers for `endingAtClose`. */
export function closingOf(context: Pick<Context, 'route'>): Closing {
  return { hasResumeRoute: !!context.route('resume') };
}

/** A `closed` that first asks the host's resume route for more, if there is one. */
export function endingAtClose<State extends Closing>(end: (out: Writer<State>) => void) {
  return (out: Writer<State>, resumed: boolean): void => {
    if (resumed || !out.state.hasResumeRoute) end(out);
  };
}
