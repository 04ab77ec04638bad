// A2UI 0.9: the interfaces that an agent describes as data, drawn in the chat's own theme.
import { css } from 'lit';
import type { DataPart } from '../../model/parts.js';
import type { MakeLasting } from '../interactive/lasting.js';
import { buttonStyles } from './components/button.js';
import { choiceStyles } from './components/choices.js';
import { fieldStyles } from './components/fields.js';
import { iconStyles } from './components/icon.js';
import { layoutStyles } from './components/layout.js';
import { mediaStyles } from './components/media.js';
import { modalStyles } from './components/modal.js';
import { tabStyles } from './components/tabs.js';
import { textStyles } from './components/text.js';
import { SurfacesView } from './view.js';

export { labels } from './labels.js';

export const makeSurfaces: MakeLasting<DataPart> = (ui, view) => new SurfacesView(ui, view);

const partStyles = css`
  .a2 {
    display: flex;
    flex-direction: column;
    gap: 12px;
    max-width: 520px;
  }
  /* A part that only changes an earlier surface takes no room. */
  .block:has(> .a2):not(:has(> .a2 > *)) {
    display: none;
  }
  .a2-note {
    display: flex;
    align-items: center;
    gap: 8px;
  }
`;

export const styles = [
  partStyles,
  layoutStyles,
  textStyles,
  iconStyles,
  mediaStyles,
  buttonStyles,
  fieldStyles,
  choiceStyles,
  tabStyles,
  modalStyles,
];
