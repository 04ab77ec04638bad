import { registerProtocol } from 'agent-chat/worker';

registerProtocol({
  name: 'words',
  send: ({ endpoint, messageId }) => ({ url: endpoint, body: { messageId } }),
  decode: ({ data }, out) => (typeof data === 'string' ? out.text(data) : out.end()),
});

// @ts-expect-error A protocol needs send and decode.
registerProtocol({ name: 'empty' });
