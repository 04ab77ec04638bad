import type {} from '../../src/elements/agent-chat.js';

const ARABIC_SUGGESTIONS = ['لماذا لا تضيع الإجابة؟'];
const CHOICES = ['theme', 'accent', 'language'];

const chat = document.querySelector('agent-chat')!;
const form = document.querySelector<HTMLFormElement>('#look')!;
const [englishHeading, englishSuggestions] = ['heading', 'suggestions'].map((name) => chat.getAttribute(name) ?? '');

function radiosOf(name: string): RadioNodeList {
  return form.elements.namedItem(name) as RadioNodeList;
}

function chosen(name: string): string {
  return radiosOf(name).value;
}

function apply(): void {
  const language = chosen('language');
  const isEnglish = language === 'en';
  const accent = chosen('accent');
  const attributes = { theme: chosen('theme'), locale: isEnglish ? '' : language };
  let written = '';
  for (const [name, value] of Object.entries(attributes)) {
    if (value) chat.setAttribute(name, value);
    else chat.removeAttribute(name);
    if (value) written += ` ${name}="${value}"`;
  }
  chat.style.setProperty('--agent-chat-accent', accent);
  chat.heading = isEnglish ? englishHeading : undefined;
  // The script answers in English and in Arabic.
  chat.suggestions = language === 'ar' ? ARABIC_SUGGESTIONS : englishSuggestions;

  document.querySelector('#snippet')!.textContent = [
    `<agent-chat endpoint="…"${written}></agent-chat>`,
    accent && `agent-chat { --agent-chat-accent: ${accent}; }`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

function save(): void {
  for (const name of CHOICES) localStorage.setItem(`themes ${name}`, chosen(name));
  apply();
}

function restore(): void {
  for (const name of CHOICES) radiosOf(name).value = localStorage.getItem(`themes ${name}`) ?? chosen(name);
  apply();
}

form.addEventListener('change', save);
addEventListener('pageshow', restore);
restore();
