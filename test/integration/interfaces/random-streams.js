// Random conversations in the AI SDK's UI message stream.
import fc from 'fast-check';

const words = fc.oneof(fc.string({ unit: 'grapheme', maxLength: 6 }), fc.constantFrom('\n\ndata: [DONE]\n\n', 'word '));
const deltas = fc.array(words, { minLength: 1, maxLength: 4 });
const json = fc.constantFrom(null, 0, 'text', [1, [2]], { a: { b: 1 } }, { a: { c: 2 }, long: 'x'.repeat(20_000) });
const metadata = fc.constantFrom(undefined, { model: 'small' }, { usage: { in: 1 } }, { usage: { out: 2 } });

function prose(kind, id, pieces, inside = []) {
  const [first, ...rest] = pieces.map((delta) => ({ type: `${kind}-delta`, id, delta }));
  const end = { type: `${kind}-end`, id, providerMetadata: { acme: { signature: id } } };
  return [{ type: `${kind}-start`, id }, first, ...inside, ...rest, end];
}

function call(toolName, toolCallId, fields = {}) {
  const about = { toolName, toolCallId, ...fields };
  return [
    { type: 'tool-input-start', ...about },
    ...['{"near":', '"here"}'].map((inputTextDelta) => ({ type: 'tool-input-delta', toolCallId, inputTextDelta })),
    { type: 'tool-input-available', input: { near: 'here' }, providerMetadata: { acme: { n: 1 } }, ...about },
  ];
}

function serverCall(id, fields, output, fails) {
  const ending = fails ? { type: 'tool-output-error', errorText: 'Broken' } : { type: 'tool-output-available', output };
  const preliminary = { type: 'tool-output-available', output: 'soon', preliminary: true };
  return [...call('search', id, fields), ...[preliminary, ending].map((chunk) => ({ toolCallId: id, ...chunk }))];
}

/** Each is a function that is given an unused id. */
const blocks = fc.oneof(
  fc.tuple(fc.constantFrom('text', 'reasoning'), deltas).map(
    ([kind, pieces]) =>
      (id) =>
        prose(kind, id, pieces),
  ),
  fc
    .tuple(
      fc.constantFrom({}, { dynamic: true }, { providerExecuted: true }, { providerExecuted: false }),
      json,
      fc.boolean(),
    )
    .map((values) => (id) => serverCall(id, ...values)),
  fc
    .record({ data: json, id: fc.constantFrom(undefined, 'card'), transient: fc.boolean() })
    .map((fields) => () => [{ type: 'data-weather', ...fields }]),
  metadata.map((messageMetadata = {}) => () => [{ type: 'message-metadata', messageMetadata }]),
  fc.constantFrom(
    (id) => [{ type: 'source-url', sourceId: id, url: 'https://example.com/' }],
    () => [{ type: 'file', mediaType: 'image/png', url: 'data:image/png;base64,AAAA' }],
    () => [{ type: 'finish-step' }, { type: 'start-step' }],
  ),
);

const replies = fc.record({
  blocks: fc.array(blocks, { maxLength: 5 }),
  pieces: deltas,
  metadata: fc.tuple(metadata, metadata),
  hasId: fc.boolean(),
  isApproved: fc.boolean(),
  /** After how many chunks the page is reloaded. */
  cuts: fc.array(fc.nat(99), { maxLength: 2 }),
  /** The page first reads those chunks. */
  waits: fc.boolean(),
  /** At the last of those, no page is open until the reply has ended. */
  leaves: fc.boolean(),
});

const turns = fc.record({
  action: fc.constantFrom('send', 'send', 'regenerate', 'forget'),
  text: words,
  metadata,
  /** Each of these ends a reply, and leads to another. */
  pauses: fc.array(fc.tuple(replies, fc.constantFrom('tool', 'approval')), { maxLength: 2 }),
  last: fc.tuple(replies, fc.constantFrom('finish', 'finish', 'none', 'error', 'refusal')),
  reloads: fc.boolean(),
});

function endingChunks(ending, id, pieces) {
  // Many providers close a text only after the calls that follow it.
  if (ending === 'tool') return prose('text', `${id}-text`, pieces, call('locate', id));
  if (ending === 'approval')
    return [...call('refund', id), { type: 'tool-approval-request', toolCallId: id, approvalId: id }];
  return prose('text', id, pieces);
}

function replyOf(
  [{ blocks, pieces, metadata, hasId, isApproved, cuts, waits, leaves }, ending],
  messageId,
  id,
  before,
) {
  const decided = before?.approval && { toolCallId: before.approval.id };
  const verdict = before?.approval?.approved
    ? { type: 'tool-output-available', output: 1 }
    : { type: 'tool-output-denied' };
  const chunks = [
    { type: 'start', messageId: hasId ? messageId : undefined, messageMetadata: metadata[0] },
    ...(decided ? [{ ...decided, ...verdict }] : []),
    { type: 'start-step' },
    ...blocks.flatMap((block, at) => block(`${id}-${at}`)),
    ...endingChunks(ending, id, pieces),
  ];
  if (ending === 'error') chunks.push({ type: 'error', errorText: 'The model failed' });
  else if (ending !== 'none') chunks.push({ type: 'finish-step' }, { type: 'finish', messageMetadata: metadata[1] });
  const approval = ending === 'approval' ? { id, approved: isApproved } : undefined;
  return { chunks, cuts, waits, leaves, approval, refusal: ending === 'refusal' ? 429 : undefined };
}

function turnOf({ action, text, metadata, pauses, last, reloads }, at) {
  const replies = [];
  for (const reply of [...pauses, last]) {
    replies.push(replyOf(reply, `answer-${at}`, `id-${at}-${replies.length}`, replies.at(-1)));
  }
  return { action, question: { id: `question-${at}`, parts: [{ type: 'text', text }], metadata }, replies, reloads };
}

export const conversations = fc.array(turns, { minLength: 1, maxLength: 3 }).map((turns) => turns.map(turnOf));
