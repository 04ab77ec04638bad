import type { OpenSocket } from '../engine/wire/socket.js';

export const openSocket: OpenSocket = (url, protocols, listener) => {
  const socket = new WebSocket(url, protocols);
  socket.binaryType = 'arraybuffer';
  socket.onopen = () => listener.open();
  socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => listener.message(data);
  // A close follows every error, and the error itself gives no cause.
  socket.onclose = ({ code }) => listener.close(code);
  return {
    send: (text) => socket.send(text),
    close() {
      socket.onopen = socket.onmessage = socket.onclose = null;
      socket.close();
    },
  };
};
