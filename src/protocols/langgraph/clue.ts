import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 90,
  fits: ({ urlAndReply }) => /assistant_id/.test(urlAndReply),
};
