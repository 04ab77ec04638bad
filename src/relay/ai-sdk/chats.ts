// The chats of the AI SDK come in three shapes. Each is given one interface here.
import type { AbstractChat, UIMessage } from 'ai';

type Requests<Message extends UIMessage> = Pick<AbstractChat<Message>, 'sendMessage' | 'regenerate'>;

/** What `useChat` returns in React or Vue, or an instance of a `Chat` class. */
export type ConnectableChat<Message extends UIMessage = UIMessage> = Requests<Message> &
  (
    | { id: string; setMessages(update: (messages: Message[]) => Message[]): void }
    | { id: string; messages: Message[] }
    | { id: { readonly value: string }; messages: { value: Message[] } }
  );

export interface ChatHandle extends Requests<UIMessage> {
  readonly id: string;
  messages: UIMessage[];
}

export function isConnectable(chat: unknown): chat is ConnectableChat {
  const { id, sendMessage, regenerate } = (chat ?? {}) as Partial<ConnectableChat>;
  return !!id && typeof sendMessage === 'function' && typeof regenerate === 'function';
}

/** Whether a request's messages can be those of a chat. */
export function endAlike(ofChat: UIMessage[], ofRequest: UIMessage[]): boolean {
  return JSON.stringify(ofChat.at(-1)) === JSON.stringify(ofRequest.at(-1));
}

function accessTo(chat: ConnectableChat): { read(): UIMessage[]; write(messages: UIMessage[]): void } {
  if ('setMessages' in chat) {
    return {
      // The hook's own `messages` are those of the render that connected it.
      read() {
        let current: UIMessage[] = [];
        chat.setMessages((messages) => (current = messages));
        return current;
      },
      write: (messages) => chat.setMessages(() => messages),
    };
  }
  const { messages: ref } = chat;
  if ('value' in ref) return { read: () => ref.value, write: (messages) => (ref.value = messages) };
  return { read: () => chat.messages as UIMessage[], write: (messages) => (chat.messages = messages) };
}

export function handleOf(chat: ConnectableChat): ChatHandle {
  const access = accessTo(chat);
  const currentId = (): string => (typeof chat.id === 'string' ? chat.id : chat.id.value);
  const id = currentId();
  // Vue's hook turns to another chat when its options change, before the app can disconnect.
  let own: UIMessage[] = [];
  return {
    id,
    sendMessage: chat.sendMessage,
    regenerate: chat.regenerate,
    get messages() {
      if (currentId() === id) own = access.read();
      return own;
    },
    set messages(messages) {
      own = messages;
      if (currentId() === id) access.write(messages);
    },
  };
}
