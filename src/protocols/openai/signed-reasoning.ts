// Claude and Gemini refuse a call's result unless their signed reasoning comes back with the call. A gateway streams
// that in pieces, beside the reasoning that is shown.
import type { JsonObject } from '../../model/json.js';
import { isPageCall } from '../../model/page-calls.js';
import type { DataPart, Part } from '../../model/parts.js';
import type { Out } from '../common/decoding.js';
import { asText, object, objects } from '../common/wire.js';

/** OpenRouter's field, and LiteLLM's. */
const FIELDS = ['reasoning_details', 'thinking_blocks'];

/** Where the blocks that come in pieces have their words. Any other block comes whole. */
const WORDS_OF = new Map([
  ['reasoning.text', 'text'],
  ['reasoning.summary', 'summary'],
  ['thinking', 'thinking'],
]);

/** Its words are its `text`, apart from `data`, so that a piece stores only itself. */
type Block = DataPart;

function isBlock(part: Part): part is Block {
  return part.type === 'data' && FIELDS.includes(part.name);
}

const wordsFieldOf = ({ type }: JsonObject): string | undefined => WORDS_OF.get(asText(type));

function blocksOf(parts: readonly Part[], field: string, round: number): Block[] {
  return parts.filter(isBlock).filter(({ name, meta }) => name === field && meta?.round === round);
}

/** The round that the calls of the response under way will make up. */
function roundOf(out: Out): number {
  return (out.parts.findLast(isPageCall)?.page.round ?? 0) + 1;
}

function continues({ data }: Block, piece: JsonObject): boolean {
  const { type, index, signature } = object(data);
  return !!wordsFieldOf(piece) && type === piece.type && index === piece.index && !signature;
}

function keepPiece(out: Out, field: string, piece: JsonObject): void {
  const round = roundOf(out);
  const last = blocksOf(out.parts, field, round).at(-1);
  const open = last && continues(last, piece) ? last : undefined;
  const wordsField = wordsFieldOf(piece);
  const filled = Object.entries(piece).filter(([key, value]) => key !== wordsField && value !== null && value !== '');
  const data = { ...object(open?.data), ...Object.fromEntries(filled) };
  const id = open?.id ?? out.nextId('data');
  out.put({ id, type: 'data', name: field, data, internal: true, meta: { round } });
  const words = wordsField ? asText(piece[wordsField]) : '';
  // LiteLLM repeats all the words with their signature.
  const isRepeated = !!piece.signature && words === open?.text;
  if (!isRepeated) out.append(id, 'text', words);
}

export function keepSignedReasoning(out: Out, delta: JsonObject): void {
  for (const field of FIELDS) {
    for (const piece of objects(delta[field])) keepPiece(out, field, piece);
  }
}

/** For a response that has ended with no call, whose reasoning nobody needs back. */
export function dropSignedReasoning(out: Out): void {
  const round = roundOf(out);
  for (const { id } of FIELDS.flatMap((field) => blocksOf(out.parts, field, round))) out.remove(id);
}

function wholeOf({ data, text = '' }: Block): JsonObject {
  const wordsField = wordsFieldOf(object(data));
  return wordsField ? { ...object(data), [wordsField]: text } : object(data);
}

/** The fields for the message that has this round's calls. */
export function signedReasoningOf(parts: readonly Part[], round: number): JsonObject {
  const entries = FIELDS.map((field) => [field, blocksOf(parts, field, round).map(wholeOf)] as const);
  return Object.fromEntries(entries.filter(([, blocks]) => blocks.length));
}
