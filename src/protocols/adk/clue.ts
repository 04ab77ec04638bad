import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 85,
  fits: ({ urlAndReply }) => /\/run_sse$/m.test(urlAndReply),
};
