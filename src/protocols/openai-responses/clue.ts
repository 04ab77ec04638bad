import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 50,
  fits: ({ urlAndReply }) => /\/responses$/m.test(urlAndReply),
};
