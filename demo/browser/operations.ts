import type {} from '../../src/elements/agent-chat.js';

const chat = document.querySelector('agent-chat')!;
const toggle = document.querySelector<HTMLInputElement>('#operations')!;

// Each protocol is a page of its own, so the choice is carried from one to the next, and back.
function restore(): void {
  toggle.checked = sessionStorage.getItem('operations') === 'true';
  chat.toggleAttribute('operations', toggle.checked);
}

restore();
addEventListener('pageshow', restore);

toggle.addEventListener('change', () => {
  sessionStorage.setItem('operations', String(toggle.checked));
  chat.toggleAttribute('operations', toggle.checked);
});
