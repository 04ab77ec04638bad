import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 70,
  fits: ({ urlAndReply }) => /\/webhook|nodeId|"output":/.test(urlAndReply),
};
