import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 80,
  fits: ({ urlAndReply }) => /\/agent\/.+\/run$|threadId/m.test(urlAndReply),
};
