export { default as c } from '@speed-highlight/core/languages/c.js';
export { default as go } from '@speed-highlight/core/languages/go.js';
export { default as java } from '@speed-highlight/core/languages/java.js';
export { default as rs } from '@speed-highlight/core/languages/rs.js';
