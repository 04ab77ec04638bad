// What a visitor has not sent yet is in `localStorage`, under its conversation's key. So whatever erases a conversation
// or a scope erases that too, in any release, and for a tab that is closed or on another page.
import { conversationKey, keysOf } from '../memory.js';

/** A conversation. Before its first message it may have no id, which is ''. */
export interface Place {
  scope: string;
  conversationId: string;
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const KEY = new RegExp(String.raw`^(\[${QUOTED},${QUOTED}\])(${QUOTED})(.*)$`, 's');

export function keyOf({ scope, conversationId }: Place): string {
  return conversationKey(scope, conversationId);
}

/** The keys that begin with `start`, in which `kind` follows the conversation. `rest` is what follows the kind. */
export function findKept(start: string, kind: string): { key: string; place: Place; rest: string }[] {
  return keysOf('local', start).flatMap((key) => {
    const [, scope, quotedId, tail] = KEY.exec(key) ?? [];
    if (!scope || !quotedId || !tail?.startsWith(kind)) return [];
    return { key, place: { scope, conversationId: JSON.parse(quotedId) as string }, rest: tail.slice(kind.length) };
  });
}
