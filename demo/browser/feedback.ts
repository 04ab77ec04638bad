import type {} from '../../src/elements/events.js';

addEventListener('agent-chat-feedback', ({ detail }) => {
  const news = detail.value ? `This page was told: thumbs ${detail.value}.` : 'The rating was taken back.';
  document.querySelector('#rating')!.textContent = news;
});
