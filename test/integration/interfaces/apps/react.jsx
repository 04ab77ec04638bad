import { useChat } from '@ai-sdk/react';
import { StrictMode, useEffect } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { chatOptions, createTransport } from './ai-sdk.js';
import { settings } from './page.js';

function Chat({ user }) {
  // Many apps make their transport anew on every render.
  const transport = createTransport(user);
  window.renders = (window.renders ?? 0) + 1;
  const chat = useChat(chatOptions(transport));
  useEffect(() => transport.connect?.(chat), settings.connectsOnEachRender ? undefined : [chat.id, user]);
  useEffect(() => void (window.chat = chat));
  return <output>{JSON.stringify({ status: chat.status, messages: chat.messages })}</output>;
}

const root = createRoot(document.body.appendChild(document.createElement('div')));
const render = (content) => flushSync(() => root.render(<StrictMode>{content}</StrictMode>));
window.mount = (user) => render(<Chat user={user} />);
window.unmount = () => render(null);
/** As a change of state does, which React renders after the handler. */
window.unmountSoon = () => root.render(null);
window.mount();
