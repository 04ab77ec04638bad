// Opens a URL as a person would: in a window, with no debugger, since one keeps a service worker alive.
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { findFirefox, findMiniBrowser, FIREFOX_PREFERENCES } from '../integration/browsers/programs.js';
import { chromeArgs, findChrome } from '../support/chrome.js';

export const PLAIN_BROWSERS = {
  chromium: {
    hasTabs: true,
    async open(programs, url) {
      programs.start(await findChrome(), [
        ...chromeArgs,
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
        '--disable-popup-blocking',
        '--password-store=basic',
        `--user-data-dir=${path.join(programs.home, 'profile')}`,
        url,
      ]);
    },
  },

  firefox: {
    hasTabs: true,
    async open(programs, url) {
      const preferences = Object.entries({ ...FIREFOX_PREFERENCES, 'dom.disable_open_during_load': false });
      const lines = preferences.map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`);
      await writeFile(path.join(programs.home, 'user.js'), lines);
      programs.start(findFirefox(), ['--no-remote', '--profile', programs.home, url]);
    },
  },

  webkit: {
    // A page can only open another window here, which does not hide it.
    hasTabs: false,
    open: (programs, url) => void programs.start(findMiniBrowser(), [url]),
  },
};
