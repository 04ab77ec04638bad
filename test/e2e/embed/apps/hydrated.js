import 'agent-chat/react';
import { createElement, useEffect, useRef } from 'react';
import { hydrateRoot } from 'react-dom/client';

export function Support(settings) {
  const chat = useRef();
  useEffect(() => {
    chat.current.headers = { Authorization: 'Bearer hydrated' };
    document.title = 'Hydrated';
  }, []);
  return createElement('agent-chat', { ...settings, ref: chat, threads: true, launcher: false });
}

if (globalThis.document) hydrateRoot(document.querySelector('main'), createElement(Support, window.settings));
