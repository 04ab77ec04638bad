import { useChat } from '@ai-sdk/react';
import { createElement, memo, useEffect, useLayoutEffect, useRef } from 'react';
import { createRoot } from 'react-dom/client';
import { Streamdown } from 'streamdown';

const Message = memo(({ parts }) => createElement(Streamdown, null, parts.map(({ text }) => text ?? '').join('')));

function Chat({ transport }) {
  const chat = useChat({ id: 'bench', transport, throttle: 50, experimental_throttle: 50 });
  useEffect(() => transport.connect?.(chat), [chat.id]);
  const box = useRef();
  useLayoutEffect(() => {
    box.current.scrollTop = box.current.scrollHeight;
    window.contestant = { root: box.current, ask: (text) => void chat.sendMessage({ text }) };
  });
  const shown = chat.messages.map(({ id, parts }) => createElement(Message, { key: id, parts }));
  return createElement('div', { ref: box, className: 'box scrolls' }, shown);
}

export function mount(transport) {
  createRoot(document.body.appendChild(document.createElement('main'))).render(createElement(Chat, { transport }));
}
