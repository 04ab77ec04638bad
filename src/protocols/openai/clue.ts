import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 40,
  fits: ({ urlAndReply }) => /\/completions$|invalid_request_error/m.test(urlAndReply),
};
