import { untilEql } from './support.js';

export async function labelsOf(tag) {
  if (tag === 'en') return { greeting: 'How can I help?' };
  return (await import(`/src/elements/locales/${tag}.ts`)).translated;
}

/** Waits until the greeting is that of the language `tag`, and is marked up with `lang` and laid out in `direction`. */
export async function untilSpeaks(view, tag, lang = tag, direction = 'ltr') {
  const read = () => {
    const [greeting] = view.all('.greeting');
    return {
      text: greeting.textContent,
      lang: greeting.closest('[lang]')?.lang ?? null,
      direction: getComputedStyle(greeting).direction,
    };
  };
  await untilEql(read, { text: (await labelsOf(tag)).greeting, lang, direction }, 'the greeting');
}
