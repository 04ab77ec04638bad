import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 10,
  fits: ({ urlAndReply }) => /\/agent\/.+\/chat$/m.test(urlAndReply),
};
