import { expect } from 'chai';
import { render } from './support.js';

describe('a percent sign in a formula', () => {
  for (const [source, shown] of [
    [String.raw`$$200 \times 15% = 30$$`, '200×15%=30'],
    [String.raw`$$200 \times 15\% = 30$$`, '200×15%=30'],
    [String.raw`\(p = 5 % + x%\)`, 'p=5%+x%'],
    [String.raw`$$\frac{15%}{2} + \text{3% more}$$`, '15%2+3%more'],
    ['```math\n15%\n+ 5%\n```', '15%+5%'],
    ['$$\n% The sum\na \\times b\n$$', 'a×b'],
    ['$$\n\\begin{aligned}\na &= 1% \\\\ % the first\nb &= 2\n\\end{aligned}\n$$', 'a=1%b=2'],
  ]) {
    it(`${JSON.stringify(source)} shows ${shown}`, () => {
      expect(render(source).querySelector('math')?.textContent.replace(/\s/g, '')).to.equal(shown);
    });
  }
});
