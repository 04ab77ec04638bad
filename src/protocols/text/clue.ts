import type { Clue } from '../common/clue.js';

export const clue: Clue = {
  weight: 100,
  fits: ({ isPlainText }) => isPlainText,
};
