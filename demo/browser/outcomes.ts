import type {} from '../../src/index.js';

addEventListener('agent-chat-outcome', ({ detail: { status, durationMs, reconnects } }) => {
  const seconds = (durationMs / 1000).toFixed(1);
  const news = `The last answer: ${status}, after ${seconds} s. Reconnects: ${reconnects}.`;
  document.querySelector('#outcome')!.textContent = news;
});

document.querySelector('#withdraw')!.addEventListener('click', () => {
  void document.querySelector('agent-chat')!.clear();
});
