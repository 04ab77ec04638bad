export { DurableChatTransport, type DurableChatTransportOptions } from './transport.js';
