export { tokenizeWith } from '@speed-highlight/core/tokenize';
