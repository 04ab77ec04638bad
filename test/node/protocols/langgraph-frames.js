// The events of a LangGraph run.
import { Decoding, protocolNamed, withFields } from '../../support/decode.js';

export const langgraph = protocolNamed('langgraph');
export const event = (name, data) => withFields({ event: name }, data);
export const chunk = (fields, meta = {}, name = 'messages') =>
  event(name, [{ type: 'AIMessageChunk', id: 'a', ...fields }, meta]);
export const update = (...messages) => event('updates', { node: { messages } });
export const interrupts = (...items) => event('updates', { __interrupt__: items });
export const END = event('end', { status: 'success' });
export const run = (...frames) => new Decoding('langgraph').feed(event('metadata', { run_id: 'r' }), ...frames);
export const call = { type: 'ai', id: 'a', content: '', tool_calls: [{ id: 'c', name: 'pay', args: { sum: 3 } }] };
