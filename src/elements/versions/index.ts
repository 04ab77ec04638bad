// The box in which a message is edited, and the switch between versions.
import { editorStyles } from './editor.js';
import { switcherStyles } from './switcher.js';

export { edit, selectVersion } from '../../client/versions.js';
export { renderEditor } from './editor.js';
export { labels } from './labels.js';
export { renderSwitcher } from './switcher.js';

export const styles = [editorStyles, switcherStyles];
