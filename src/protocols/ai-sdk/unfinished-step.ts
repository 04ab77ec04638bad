// OpenAI's provider sends an item's id in place of the item. OpenAI may not have stored a response that was cut off, and
// then refuses each request that names one of its items.
import { defined, isObject, type Json, type JsonObject } from '../../model/json.js';
import type { Part } from '../../model/parts.js';
import { object } from '../common/wire.js';
import type { HistoryTurn } from '../protocol.js';
import type { State } from './chunks.js';

const CUT_OFF = ['stopped', 'failed', 'interrupted'];

/** These mean nothing to a provider without its own copy of the response. */
function needsStoredCopy({ type, meta }: Part): boolean {
  return type === 'reasoning' || !!meta?.providerExecuted || (type === 'data' && !!meta?.whole);
}

/** The rest stays, since Gemini refuses a call that has lost its signature. */
function withoutItemIds(metadata: Json | undefined): JsonObject | undefined {
  if (!isObject(metadata)) return undefined;
  const providers = Object.entries(metadata).map(([name, fields]) => {
    const { itemId, ...rest } = object(fields);
    return [name, rest] as const;
  });
  const left = providers.filter(([, fields]) => Object.keys(fields).length);
  return left.length ? Object.fromEntries(left) : undefined;
}

function selfContained(part: Part): Part {
  const providerMetadata = withoutItemIds(part.meta?.providerMetadata);
  const callProviderMetadata = withoutItemIds(part.meta?.callProviderMetadata);
  return { ...part, meta: defined({ ...part.meta, providerMetadata, callProviderMetadata }) };
}

/** An earlier turn, with a step that did not finish reduced to what it said and called. */
export function withUnfinishedStepSpelledOut(turn: HistoryTurn<State>): HistoryTurn<State> {
  const { answer, state } = turn;
  if (!answer || !CUT_OFF.includes(answer.status) || state.hasStepFinished) return turn;
  const parts = answer.parts.flatMap((part) => {
    if (part.meta?.step !== state.step) return part;
    return needsStoredCopy(part) ? [] : selfContained(part);
  });
  return { ...turn, answer: { ...answer, parts } };
}
