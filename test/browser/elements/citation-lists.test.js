import { chunk, writeBlocks } from '../../support/citations.js';
import { mountRun, untilEql } from './support.js';

const citations = ['a', 'b', 'c'].map((name) => `https://docs.test/${name}`);
const [A, B, C] = ['{1 → a}', '{2 → b}', '{3 → c}'];

describe('a label that cites several sources', () => {
  for (const [content, shown] of [
    ['Tea[1, 2].', `Tea${A}${B}.`],
    ['Tea[3,1] and milk[2].', `Tea${C}${A} and milk${B}.`],
    ['Tea[1-3], milk[1–2; 3].', `Tea${A}${B}${C}, milk${A}${B}${C}.`],
    ['茶【1，2】和奶[2、3]。', `茶${A}${B}和奶${B}${C}。`],
    ['Tea<sup>1,2</sup> and milk<sup>[2, 3]</sup>.', `Tea${A}${B} and milk${B}${C}.`],
    ['In [0, 1], [1, 4], [3-1] or [1-999999].', 'In [0, 1], [1, 4], [3-1] or [1-999999].'],
    ['Use `a[1, 2]`[1, 2].', `Use \`a[1, 2]\`${A}${B}.`],
  ]) {
    it(content, async () => {
      const { view, run } = await mountRun({ protocol: 'openai' });
      run.emit(chunk({ content }, { citations }), '[DONE]').close();
      await view.untilShown('Sources');
      await untilEql(() => writeBlocks(view.all('.answer > .md p')), [shown]);
    });
  }
});
