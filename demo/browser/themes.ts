import type {} from '../../src/elements/agent-chat.js';

const ARABIC_SUGGESTIONS = ['لماذا لا تضيع الإجابة؟'];

const chat = document.querySelector('agent-chat')!;
const form = document.querySelector<HTMLFormElement>('#look')!;
const [englishHeading, englishSuggestions] = ['heading', 'suggestions'].map((name) => chat.getAttribute(name) ?? '');

function chosen(name: string): string {
  return (form.elements.namedItem(name) as RadioNodeList).value;
}

function apply(): void {
  const isArabic = chosen('language') === 'ar';
  const accent = chosen('accent');
  const attributes = { theme: chosen('theme'), locale: isArabic ? 'ar' : '' };
  let written = '';
  for (const [name, value] of Object.entries(attributes)) {
    if (value) chat.setAttribute(name, value);
    else chat.removeAttribute(name);
    if (value) written += ` ${name}="${value}"`;
  }
  chat.style.setProperty('--agent-chat-accent', accent);
  chat.heading = isArabic ? undefined : englishHeading;
  chat.suggestions = isArabic ? ARABIC_SUGGESTIONS : englishSuggestions;

  document.querySelector('#snippet')!.textContent = [
    `<agent-chat endpoint="…"${written}></agent-chat>`,
    accent && `agent-chat { --agent-chat-accent: ${accent}; }`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

form.addEventListener('change', apply);
apply();
