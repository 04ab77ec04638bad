export { default as ts } from '@speed-highlight/core/languages/ts.js';
