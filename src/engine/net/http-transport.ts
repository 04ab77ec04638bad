import type { Config } from '../../model/config.js';
import type { Request } from '../../protocols/protocol.js';
import { FrameReader } from '../stream/frames.js';
import type { Clock } from '../wire/clock.js';
import { discard, readValue } from './body.js';
import { classify, classifyRelayed, classOf, isAcknowledgement } from './classify.js';
import { failureOf, relayedFailureOf } from './failure.js';
import type { Http } from './http.js';
import { urlOf } from './requests.js';
import type { Opening, Reply, Transport } from './transport.js';

export class HttpTransport implements Transport {
  readonly #http: Http;
  readonly #clock: Clock;

  constructor(http: Http, clock: Clock) {
    this.#http = http;
    this.#clock = clock;
  }

  async open(request: Request, config: Config, opening: Opening): Promise<Reply | undefined> {
    const { kind, isUnproven } = opening;
    const clock = this.#clock;
    const response = await this.#http.send(request, config, opening);
    if (!response) return undefined;
    // Whoever reads a send's reply as a value takes any content type, as a framing of text does.
    const isRead = kind === 'send' && !!request.read;
    const framing = isRead ? 'text' : request.framing;
    const classified = request.isRelayed ? classifyRelayed(response, config) : classify(kind, response, framing);
    const meaning = isRead && classified === 'stream' ? 'value' : classified;
    const url = urlOf(request, config).href;
    return {
      request,
      meaning,
      isAcknowledgement: !isRead && isAcknowledgement(response, config),
      isNotFound: classOf(response) === '404, 410',
      frames: () => new FrameReader(response, config.limits, request.framing),
      // A conflict may still turn out to be a failure, which quotes the same body.
      value: (limit) => readValue(meaning === 'conflict' ? response.clone() : response, clock, config.limits, limit),
      failure: (taken = meaning) =>
        request.isRelayed
          ? relayedFailureOf(response, url, clock)
          : failureOf(response, taken, url, clock, isUnproven ? config : undefined),
      discard: () => discard(response),
    };
  }
}
