import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 75,
  fits: ({ urlAndReply }) => /\/chatkit$/m.test(urlAndReply),
};
