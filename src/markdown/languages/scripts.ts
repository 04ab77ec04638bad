export { default as py } from '@speed-highlight/core/languages/py.js';
export { default as json } from '@speed-highlight/core/languages/json.js';
export { default as bash } from '@speed-highlight/core/languages/bash.js';
