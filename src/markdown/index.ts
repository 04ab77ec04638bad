export type { Child, Shape } from './dom.js';
export { cellClass, cutLongRuns } from './long-words.js';
export type { CodeRenderers, MarkdownOptions } from './options.js';
export { markdownStyles } from './styles.js';
export { isInlineImage, safeLink } from './urls.js';
export { MarkdownView } from './view.js';
