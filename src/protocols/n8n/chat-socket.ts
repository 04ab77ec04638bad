// What a workflow's Chat nodes say on their WebSocket. Its messages are whole, and have no ids.
import { parseJson } from '../../model/json.js';
import { object } from '../common/wire.js';
import type { Frame } from '../protocol.js';
import { buttonsIn } from './buttons.js';
import { EMPTY, type N8nWriter, type State } from './state.js';

const REJECTION = 'Connection rejected';
const REJECTED = 'n8n does not know this execution. Check that the workflow saves its executions.';
const DROPPED = 'n8n keeps dropping the socket, as it does once an execution has failed. Check its execution in n8n.';

const FINISHED = [1000, 1005];
const REFUSED = 1008;
/** A failed execution drops each socket just as a lost network does, so only their number tells. */
const MOST_DROPS = 3;

/** Some versions write these as JSON. */
export function signalIn(message: string): 'heartbeat' | 'continue' | undefined {
  const type = message.startsWith('n8n|') ? message.slice('n8n|'.length) : object(parseJson(message)).type;
  return type === 'heartbeat' || type === 'continue' ? type : undefined;
}

/** n8n cancels an execution whose socket leaves its heartbeats unanswered. */
export function acknowledge(message: string): string | undefined {
  if (signalIn(message) !== 'heartbeat') return undefined;
  return message.startsWith('n8n|') ? 'n8n|heartbeat-ack' : '{"type":"heartbeat-ack"}';
}

function noteHeartbeat(out: N8nWriter): void {
  const beats = Math.min((out.state.beats ?? 0) + 1, 2);
  // The first comes as the socket opens. A second shows that it has lasted.
  out.remember(beats > 1 ? { beats, drops: 0 } : { beats });
}

/**
 * A message that is not followed at once by `continue` waits for a reply. It ends the answer, so that the visitor
 * replies as to any other, and no socket is held meanwhile.
 */
function readMessage(message: string, out: N8nWriter): void {
  const asked = buttonsIn(message);
  out.remember({ asked: message, drops: 0 });
  if (!asked?.buttons.length) {
    out.text(asked?.text ?? message, out.nextId('text'));
    return out.endAfterTrailing();
  }
  const options = asked.buttons.map(({ label }) => label);
  out.put({ id: out.nextId('question'), type: 'question', status: 'pending', prompt: asked.text, options });
  out.end();
}

export function decodeMessage({ source: message = '' }: Frame<State>, out: N8nWriter): void {
  const signal = signalIn(message);
  if (signal === 'heartbeat') return noteHeartbeat(out);
  if (!signal) return message === REJECTION ? undefined : readMessage(message, out);
  out.remember({ asked: '' });
  out.reopen();
}

export function socketClosed(code: number, out: N8nWriter): void {
  const { asked, isContinued, drops = 0 } = out.state;
  if (code === REFUSED) return out.fail(REJECTED);
  if (FINISHED.includes(code)) {
    out.remember({ asked: '' });
    const isSilent = !out.parts.length && !isContinued;
    return isSilent ? out.end('failed', { code: 'agent', message: EMPTY, label: 'tryAgain' }) : out.end();
  }
  // The next socket is opened for the reply.
  if (asked && out.parts.at(-1)?.type === 'text') return out.end();
  out.remember({ beats: 0, drops: drops + 1 });
  if (drops + 1 >= MOST_DROPS) out.end('failed', { code: 'agent', message: DROPPED, label: 'tryAgain' });
}
