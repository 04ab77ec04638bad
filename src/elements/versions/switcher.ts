import { css, html } from 'lit';
import { toChatMessage } from '../../client/messages.js';
import type { Message, Turn } from '../../model/conversation.js';
import { icon } from '../common/icons.js';
import { fill } from '../common/labels.js';
import type { Ui } from '../common/ui.js';

const PREVIOUS_ICON = 'm15 6-6 6 6 6';
const NEXT_ICON = 'm9 6 6 6-6 6';

/** `isBusy` while an answer is under way, which a switch would hide. */
export function renderSwitcher(ui: Ui, turn: Turn, message: Message, isBusy: boolean): unknown {
  const { version } = toChatMessage(turn, message);
  if (!version) return undefined;
  const { labels, chat, locale } = ui;
  const count = version.count.toLocaleString(locale);
  const place = (index: number): string => fill(labels.version, { index: (index + 1).toLocaleString(locale), count });

  // Until they are drawn again, the buttons name a message that the first press has hidden.
  let isSwitching = false;

  // A button that is `disabled` would lose the focus at the last version.
  const step = (label: string, path: string, index: number): unknown => {
    const isOff = isBusy || index < 0 || index >= version.count;
    const press = async (): Promise<void> => {
      if (isOff || isSwitching) return;
      isSwitching = true;
      if (await ui.attempt(chat.selectVersion(message.id, index))) ui.announce(place(index));
      else isSwitching = false;
    };
    return html`<button type="button" class="icon" aria-label=${label} title=${label} aria-disabled=${isOff}
      @click=${press}>${icon(path)}</button>`;
  };

  return html`<div class="switcher" role="group" aria-label=${place(version.index)}>
    ${step(labels.previousVersion, PREVIOUS_ICON, version.index - 1)}
    <bdi class="aside">${place(version.index)}</bdi>
    ${step(labels.nextVersion, NEXT_ICON, version.index + 1)}
  </div>`;
}

export const switcherStyles = css`
  .switcher {
    display: flex;
    align-items: center;
    font-variant-numeric: tabular-nums;
  }
  .switcher svg:dir(rtl) {
    scale: -1 1;
  }
  .switcher [aria-disabled='true'] {
    background: none;
    opacity: 0.4;
    cursor: default;
  }
`;
