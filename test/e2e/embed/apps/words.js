export const words = {
  name: 'words',
  send: ({ endpoint, messageId }) => ({ url: endpoint, body: { messageId } }),
  decode({ data }, out) {
    out.text(data.word);
    if (data.last) out.end();
  },
};
