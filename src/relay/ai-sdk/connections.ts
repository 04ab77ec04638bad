// The chats of this page that are connected. They are not kept on a transport, since apps make one on every render.
import { scopeAt, type Place } from '../options.js';
import { handleOf, type ConnectableChat } from './chats.js';
import { Session } from './session.js';

interface Connection {
  scope: string;
  /** The one thing that is the same in every object that stands for a chat. */
  sendMessage: unknown;
  session: Session;
  /** Several components can share a chat. */
  users: number;
}

const connections = new Set<Connection>();

/** By a chat's `sendMessage`, the scope whose messages it holds. */
const lastScopes = new WeakMap<object, string>();

export function sessionsOf(place: Place, id: string): Session[] {
  const scope = scopeAt(place);
  return [...connections].flatMap((it) => (it.scope === scope && it.session.thread.id === id ? it.session : []));
}

function closeIfUnused(connection: Connection): void {
  if (!connection.users && connections.delete(connection)) connection.session.leave();
}

function connectionOf(place: Place, chat: ConnectableChat): Connection {
  const scope = scopeAt(place);
  const handle = handleOf(chat);
  const { sendMessage, id } = handle;
  const ofChat = [...connections].filter((connection) => connection.sendMessage === sendMessage);
  const known = ofChat.find((connection) => connection.scope === scope && connection.session.thread.id === id);
  if (known) return known;
  ofChat.forEach(closeIfUnused);
  // One user's messages must not pass to the next.
  if ((lastScopes.get(sendMessage) ?? scope) !== scope) handle.messages = [];
  lastScopes.set(sendMessage, scope);
  const connection = { scope, sendMessage, session: new Session(place, id, handle), users: 0 };
  connections.add(connection);
  return connection;
}

/** Returns the way to disconnect. An effect that runs again connects in the same task, and loses nothing. */
export function connect(place: Place, chat: ConnectableChat): () => void {
  const connection = connectionOf(place, chat);
  connection.users++;
  connection.session.stay();
  let isConnected = true;
  return () => {
    if (!isConnected) return;
    isConnected = false;
    connection.session.isLeaving = !--connection.users;
    queueMicrotask(() => closeIfUnused(connection));
  };
}
