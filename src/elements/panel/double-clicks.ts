import { isSingleClick } from '../common/ui.js';

/** The chat's own buttons. Those of a host's renderer may well count clicks. */
const BUTTONS = 'button:is(.icon, .pill, .link, .thread, .back)';

/** Makes a double click one action. Its second click would land on whatever has taken the place of the first's button. */
export const dropSecondClick = {
  capture: true,
  handleEvent(event: Event): void {
    const target = event.target as Element;
    const isSlotted = target.getRootNode() !== (event.currentTarget as Element).getRootNode();
    if (!isSingleClick(event) && !isSlotted && target.closest(BUTTONS)) event.stopPropagation();
  },
};
