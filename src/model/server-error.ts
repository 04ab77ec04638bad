// Reads an error of a server, whether it came as a reply or inside a stream. Proxies wrap a provider's in their own.
import { isObject, parseJson, type Json } from './json.js';
import type { Problem } from './problem.js';

const DEEPEST = 8;
/** Providers name the cause first, and some then quote the whole request. */
const LONGEST_SEARCHED = 2000;

const TOO_LONG = [
  /context_length_exceeded|exceed_context_size|ContextWindowExceeded|ContextOverflow|request_too_large/,
  /maximum (context|prompt) length|exceeds? (the )?(model's |available )?context (window|size|length|limit)/i,
  /(prompt|input) is too long|input token count.{0,30} exceeds the maximum/i,
  // The same code for a tool's description is a mistake in the set-up.
  /Invalid '(messages|input)\[[^']*': string too long/,
  // One request that is above a limit for each minute never passes, though its status is 429.
  /Request too large for .{1,200} tokens per min/,
];

// Gemini says "You exceeded your current quota" also of a limit for each minute, so only OpenAI's whole sentence counts.
const NO_CREDIT = [
  /insufficient_quota|billing_hard_limit_reached|budget_exceeded|credit balance is too low/,
  /exceeded your current quota, please check your plan and billing details\. For more .{0,40} read the docs/,
];

const NOT_STORED = /previous_response_not_found|Previous response with id '/;

/** Some servers give their error as JSON in a string. */
function opened(error: Json | undefined): Json | undefined {
  const parsed = typeof error === 'string' && /^\s*[[{]/.test(error) ? parseJson(error) : undefined;
  const value = parsed ?? error;
  return Array.isArray(value) ? value[0] : value;
}

/** The sentence in an error, for a developer. It is empty if there is none. */
export function explanationIn(error: Json | undefined, depth = 0): string {
  const value = opened(error);
  if (typeof value === 'string') return /^\s*[<{]/.test(value) ? '' : value.trim();
  if (!isObject(value) || depth > DEEPEST) return '';
  const { message, msg, detail, error: inner, loc, metadata } = value;
  const within = (field: Json | undefined): string => explanationIn(field, depth + 1);
  const sentence = [message, msg, detail, inner].map(within).find(Boolean);
  // FastAPI names the field in `loc`, and OpenRouter has the provider's error in `raw`.
  const field = sentence && Array.isArray(loc) ? loc.filter((step) => typeof step !== 'object').join('.') : '';
  return [field, sentence, isObject(metadata) && within(metadata.raw)].filter(Boolean).join(': ');
}

/** The codes and sentences in an error. Other fields can repeat what the visitor wrote. */
function wordsIn(error: Json | undefined, depth = 0): string[] {
  const value = opened(error);
  if (typeof value === 'string') return [value.slice(0, LONGEST_SEARCHED)];
  if (!isObject(value) || depth > DEEPEST) return [];
  const { code, type, message, detail, error: inner, metadata, raw } = value;
  return [code, type, message, detail, inner, metadata, raw].flatMap((field) => wordsIn(field, depth + 1));
}

/** Why the server would refuse the same request again, if its error says so. */
export function refusalIn(error: Json | undefined): Problem['refusal'] {
  const words = wordsIn(error).join('\n');
  if (TOO_LONG.some((pattern) => pattern.test(words))) return 'too-long';
  if (NOT_STORED.test(words)) return 'not-stored';
  return NO_CREDIT.some((pattern) => pattern.test(words)) ? 'no-credit' : undefined;
}
