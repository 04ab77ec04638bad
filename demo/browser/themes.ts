import type {} from '../../src/elements/agent-chat.js';
import { ARABIC_LABELS, ARABIC_SUGGESTIONS } from './arabic.js';

const chat = document.querySelector('agent-chat')!;
const form = document.querySelector<HTMLFormElement>('#look')!;
const [englishHeading, englishSuggestions] = ['heading', 'suggestions'].map((name) => chat.getAttribute(name) ?? '');

function chosen(name: string): string {
  return (form.elements.namedItem(name) as RadioNodeList).value;
}

function apply(): void {
  const isArabic = chosen('language') === 'ar';
  const accent = chosen('accent');
  const attributes = { theme: chosen('theme'), lang: isArabic ? 'ar' : '', dir: isArabic ? 'rtl' : '' };
  let written = '';
  for (const [name, value] of Object.entries(attributes)) {
    if (value) chat.setAttribute(name, value);
    else chat.removeAttribute(name);
    if (value) written += ` ${name}="${value}"`;
  }
  chat.style.setProperty('--agent-chat-accent', accent);
  chat.labels = isArabic ? ARABIC_LABELS : undefined;
  chat.heading = isArabic ? ARABIC_LABELS.heading : englishHeading;
  chat.suggestions = isArabic ? ARABIC_SUGGESTIONS : englishSuggestions;

  document.querySelector('#snippet')!.textContent = [
    `<agent-chat endpoint="…"${written}></agent-chat>`,
    accent && `agent-chat { --agent-chat-accent: ${accent}; }`,
    isArabic && 'chat.labels = arabicLabels;',
  ]
    .filter(Boolean)
    .join('\n\n');
}

form.addEventListener('change', apply);
apply();
