import { useChat } from '@ai-sdk/react';
import { DefaultChatTransport } from 'ai';
import { createElement, memo, useLayoutEffect, useRef } from 'react';
import { createRoot } from 'react-dom/client';
import { Streamdown } from 'streamdown';

const transport = new DefaultChatTransport({ api: '/stream/ai-sdk' });

const Message = memo(({ parts }) => createElement(Streamdown, null, parts.map(({ text }) => text ?? '').join('')));

function Chat() {
  const { messages, sendMessage } = useChat({ transport, throttle: 50, experimental_throttle: 50 });
  const box = useRef();
  useLayoutEffect(() => {
    box.current.scrollTop = box.current.scrollHeight;
    window.contestant = { root: box.current, ask: (text) => void sendMessage({ text }) };
  });
  const shown = messages.map(({ id, parts }) => createElement(Message, { key: id, parts }));
  return createElement('div', { ref: box, className: 'box scrolls' }, shown);
}

createRoot(document.body.appendChild(document.createElement('main'))).render(createElement(Chat));
