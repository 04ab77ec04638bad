export type { ConnectableChat } from './chats.js';
export { DurableChatTransport, type DurableChatTransportOptions } from './transport.js';
