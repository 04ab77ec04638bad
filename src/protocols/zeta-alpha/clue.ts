import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 60,
  fits: ({ urlAndReply }) => /agent_identifier/.test(urlAndReply),
};
