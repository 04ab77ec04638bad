import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 20,
  fits: ({ urlAndReply }) => /\/api\/chat$|\bmessages\b/m.test(urlAndReply),
};
