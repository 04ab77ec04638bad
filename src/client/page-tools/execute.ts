// Runs one call of a host's tool, and makes its outcome something that can be stored.
import type { Limits } from '../../model/config.js';
import type { Json } from '../../model/json.js';
import type { PageCall } from '../../model/page-calls.js';
import { toProblem } from '../../model/problem.js';
import { toJson } from '../to-json.js';
import { inputOf } from './offer.js';
import type { PageTool } from './types.js';

export interface Outcome {
  output?: Json;
  error?: string;
  /** What stands for it in requests, once a later outcome has a brief too. */
  brief?: string;
  /** The error is that of a request which got no reply. */
  isUnanswered?: boolean;
  /** Where the page goes once the outcome is stored. */
  url?: string;
}

/** How `fetch` says so in Chromium, Firefox and WebKit. It gives no other sign. */
const NO_REPLY = /^(Failed to fetch|NetworkError when attempting to fetch resource\.|Load failed)( \(\S+\))?$/;

class Departure {
  constructor(
    readonly url: string | URL,
    readonly result: unknown,
  ) {}
}

/** A URL comes from a model's input as often as not. */
function checkUrl(url: string | URL, from: string): string {
  const target = URL.canParse(url, from) ? new URL(url, from) : undefined;
  if (target && /^https?:$/.test(target.protocol) && target.origin === new URL(from).origin) return target.href;
  throw new Error(`The page did not go to "${String(url)}". Only http and https URLs of its own origin are allowed.`);
}

/** Never rejects. */
export async function execute(
  tool: PageTool,
  call: PageCall,
  signal: AbortSignal,
  pageUrl: string,
  limits: Limits,
): Promise<Outcome> {
  try {
    const navigate = (url: string | URL, result?: unknown): Departure => new Departure(url, result);
    const returned = await tool.execute(inputOf(call), { id: call.id, signal, navigate });
    if (!(returned instanceof Departure)) return { output: toJson('The result', returned, limits) };
    return { url: checkUrl(returned.url, pageUrl), output: toJson('The result', returned.result, limits) };
  } catch (error) {
    const message = toProblem(error).message.slice(0, limits.frame);
    return { error: message || 'The tool failed.', isUnanswered: NO_REPLY.test(message) };
  }
}
