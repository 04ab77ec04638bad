// Chrome copies a line break after each piece of MathML, and the unseen source with its transparent colour.
import { windowOf } from '../../dom/windows.js';

/** Shows formulas as their source for the length of one copy, which ends before the next frame is painted. */
function showSources({ currentTarget }: Event): void {
  const root = currentTarget as ShadowRoot;
  const formulas = [...root.querySelectorAll<HTMLElement>('.md-math:has(math)')];
  // A transcript that got shorter would lose its scroll position.
  const heights = new Map(formulas.map((formula) => [formula, formula.offsetHeight]));
  for (const [formula, height] of heights) {
    formula.classList.add('md-copying');
    formula.style.minHeight = `${height}px`;
  }
  windowOf(root).requestAnimationFrame(() => {
    for (const formula of formulas) {
      formula.classList.remove('md-copying');
      formula.style.minHeight = '';
    }
  });
}

export function copyAsSource(root: ShadowRoot): void {
  root.addEventListener('copy', showSources);
}
