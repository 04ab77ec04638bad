// The one interface between a delivery and the network: open a request, and get its meaning and its frames.
import type { Config } from '../../model/config.js';
import type { Json } from '../../model/json.js';
import type { Request } from '../../protocols/protocol.js';
import type { Frames } from '../stream/frames.js';
import type { Failure } from '../turn/events.js';
import type { Meaning, RequestKind } from './classify.js';
import type { Sending } from './http.js';

export interface Opening extends Sending {
  kind: RequestKind;
  /** No answer has shown yet that the protocol is the right one. */
  isUnproven: boolean;
}

export interface Reply {
  /** The request that was made. A socket's `otherwise` can take the place of the one that was asked for. */
  request: Request;
  meaning: Meaning;
  /** It says that the server has the message, and that no answer follows. */
  isAcknowledgement: boolean;
  /** The server has no such thing, whatever that means for this kind of request. */
  isNotFound: boolean;
  frames(): Frames;
  /** Its JSON or text, within this limit. Resolves with nothing if it was cut. */
  value(limit: 'frame' | 'run'): Promise<Json | undefined>;
  /** Turns a reply that is of no use into an outcome. By default it goes by what the reply means. */
  failure(meaning?: Meaning): Promise<Failure>;
  discard(): void;
}

export interface Transport {
  /** Resolves with nothing if no reply came. The connection ends with `opening.signal`. */
  open(request: Request, config: Config, opening: Opening): Promise<Reply | undefined>;
}
