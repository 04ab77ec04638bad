// These have a file, and so a page, to themselves, because a page loads each language only once.
import { TAGS } from '../../support/languages.js';
import { labelsOf, untilSpeaks } from './speech.js';
import { mountChat, untilEql } from './support.js';

/** A tag for each request for a language since the list was cleared. */
function fetchedLanguages() {
  const chunks = performance
    .getEntriesByType('resource')
    .map(({ name }) => /agent-chat-(\w+)-\w+\.js$/.exec(name)?.[1]);
  return chunks.filter((chunk) => TAGS.includes(chunk));
}

describe('a language', () => {
  beforeEach(() => performance.clearResourceTimings());

  for (const tag of TAGS) {
    it(`${tag} loads alone`, async () => {
      const view = mountChat({ locale: tag });
      await untilSpeaks(view, tag, tag, tag === 'ar' ? 'rtl' : 'ltr');
      await view.button((await labelsOf(tag)).send);
      await untilEql(fetchedLanguages, [tag], 'the requests');
    });
  }
});
