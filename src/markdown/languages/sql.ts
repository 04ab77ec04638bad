export { default as sql } from '@speed-highlight/core/languages/sql.js';
