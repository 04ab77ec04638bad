import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 30,
  fits: ({ urlAndReply }) => /\/run\/api\/chat$/m.test(urlAndReply),
};
