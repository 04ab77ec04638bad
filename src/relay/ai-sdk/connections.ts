// The chats of this page that are connected. They are not kept on a transport, since apps make one on every render.
import { AgentChatError } from '../../model/problem.js';
import { scopeAt, type Place } from '../options.js';
import { endAlike, handleOf, type ChatHandle, type ConnectableChat } from './chats.js';
import type { Sending } from './notes.js';
import { Session } from './session.js';

interface Connection {
  scope: string;
  /** Its `sendMessage` is the one thing that is the same in every object that stands for a chat. */
  chat: ChatHandle;
  session: Session;
  /** Several components can share a chat. */
  users: number;
}

const connections = new Set<Connection>();

/** By a chat's `sendMessage`, its latest connection, open or not. The chat holds the messages of that scope. */
const latestOfChat = new WeakMap<object, Connection>();

/** The same by the chat's id, since a request does not say which chat makes it. */
const latestOfId = new Map<string, WeakRef<Connection>>();

function mismatch(): AgentChatError {
  const fault = 'The chat was connected with another user or api than its own transport has.';
  return new AgentChatError('config', `${fault} Make a new Chat with the new transport, and connect that.`);
}

export function sessionsOf(place: Place, id: string): Session[] {
  const scope = scopeAt(place);
  return [...connections].flatMap((it) => (it.scope === scope && it.session.thread.id === id ? it.session : []));
}

/** For a request that no connected chat of this place has made. It throws if the messages are another place's. */
export function sessionForOne(place: Place, { chatId, messages }: Sending): Session {
  const latest = latestOfId.get(chatId)?.deref();
  if (latest && endAlike(latest.chat.messages, messages)) {
    if (latest.scope !== scopeAt(place)) throw mismatch();
    latest.session.isUsed = true;
  }
  return new Session(place, chatId);
}

/** Throws if the chat of this id is connected for another user, who must not be shown this one's answer. */
export function assertSameUser({ config }: Place, id: string): void {
  const latest = latestOfId.get(id)?.deref();
  const other = latest?.users ? latest.session.thread.config : config;
  if (other.endpoint === config.endpoint && (other.user || '') !== (config.user || '')) throw mismatch();
}

function closeIfUnused(connection: Connection): void {
  if (!connection.users && connections.delete(connection)) connection.session.leave();
}

/** One user's messages must not pass to the next. Those that the app gave stay, as when it learns of its user late. */
function mayPassOn({ session }: Connection, { config }: Place): boolean {
  const { user } = session.thread.config;
  return !session.isUsed && (!user || user === config.user);
}

function connectionOf(place: Place, chat: ConnectableChat): Connection {
  const scope = scopeAt(place);
  const handle = handleOf(chat);
  const { sendMessage, id } = handle;
  const ofChat = [...connections].filter((connection) => connection.chat.sendMessage === sendMessage);
  const known = ofChat.find((connection) => connection.scope === scope && connection.session.thread.id === id);
  if (known) return known;
  ofChat.forEach(closeIfUnused);
  const earlier = latestOfChat.get(sendMessage);
  if (earlier && earlier.scope !== scope && !mayPassOn(earlier, place)) handle.messages = [];
  const session = new Session(place, id, handle);
  if (earlier?.scope === scope) session.isUsed = earlier.session.isUsed;
  const connection = { scope, chat: handle, session, users: 0 };
  latestOfChat.set(sendMessage, connection);
  latestOfId.set(id, new WeakRef(connection));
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
