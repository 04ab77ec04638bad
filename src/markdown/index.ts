export type { Child, Shape } from './dom.js';
export type { CodeRenderers, MarkdownOptions } from './options.js';
export { markdownStyles } from './styles.js';
export { isInlineImage, safeLink } from './urls.js';
export { MarkdownView } from './view.js';
