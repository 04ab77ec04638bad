import { css, html, nothing, type LitElement, type TemplateResult } from 'lit';
import type { SendOptions } from '../../client/compose.js';
import type { ChatCore } from '../../client/core.js';
import { MESSAGE_ID } from '../../client/kept/outgoing.js';
import { keyOf, type Place } from '../../client/kept/place.js';
import { DRAFT } from '../../client/kept/text.js';
import { placeOfWriting } from '../../client/kept/whereabouts.js';
import { newId, type Turn } from '../../model/conversation.js';
import { textOf } from '../../model/parts.js';
import type * as Attachments from '../attachments/index.js';
import type { Tray } from '../attachments/tray.js';
import { iconButton, ICONS } from '../common/icons.js';
import type { Settings } from '../common/settings.js';
import { isSendKey, isTouchScreen } from '../common/keys.js';
import type { Ui } from '../common/ui.js';
import { expectsAnswer } from '../live/delivery.js';
import { Draft, join } from './draft.js';
import { Handover } from './handover.js';

/** More text than this fills the tallest composer. */
const MIRRORED_CHARACTERS = 3000;

export interface ComposerOwner {
  ui(): Ui;
  /** Sends as the element does. */
  send(text: string, options: SendOptions): Promise<unknown>;
}

/** The message being written. */
export class Composer {
  /** The draft's files, once the code for attachments is here. */
  tray?: Tray;
  readonly draft: Draft;
  readonly host: LitElement;
  readonly settings: Settings;
  readonly #core: ChatCore;
  readonly #owner: ComposerOwner;
  readonly #handover: Handover;

  constructor(host: LitElement, core: ChatCore, settings: Settings, owner: ComposerOwner) {
    this.host = host;
    this.#core = core;
    this.settings = settings;
    this.#owner = owner;
    this.draft = new Draft(core);
    this.#handover = new Handover(core, {
      repeat: ({ id, text }) => void this.#repeat(id, text),
      giveBack: (text) => this.#write(join(text, this.text)),
      takeAway: (text) => this.#takeAway(text),
    });
  }

  get field(): HTMLTextAreaElement | null | undefined {
    return this.host.shadowRoot?.querySelector<HTMLTextAreaElement>('.field textarea');
  }

  get text(): string {
    return this.draft.text;
  }

  set text(text: string) {
    this.draft.replace(text);
    this.#show();
  }

  /** Takes up the draft of the conversation that is now shown, unless this tab is in the middle of another's. */
  enter(shown: Place): void {
    const writing = this.#core.options.conversationId ? undefined : placeOfWriting(shown.scope);
    const place = writing ?? shown;
    const previous = this.draft.place;
    if (!previous || keyOf(previous) !== keyOf(place)) {
      // Only a conversation that has just got its id takes its draft along.
      if (previous && (previous.conversationId || previous.scope !== place.scope)) this.leave();
      this.draft.moveTo(place);
    }
    this.#handover.takeUp(shown);
    this.tray?.restore();
    this.#show();
  }

  /** Empties the composer, and leaves the stored draft alone. */
  leave(): void {
    this.tray = undefined;
    this.#handover.leave();
    this.draft.leave();
    this.#show();
  }

  /** Call it when the chat has changed. */
  update(): void {
    this.#handover.confirm();
    if (this.draft.place) return;
    this.draft.takeUpSpare();
    this.#show();
  }

  /** Follows what another tab has done to the draft. */
  refresh(): void {
    this.draft.refresh();
    this.tray?.refresh();
    this.#show();
  }

  /** Gives way to the stored draft. */
  load(): void {
    this.draft.load();
    this.tray?.restore();
    this.#show();
  }

  /** Takes a message that the server does not have back for editing. */
  async withdraw(turn: Turn): Promise<void> {
    const { id } = turn;
    const { tray } = this;
    const ui = this.#owner.ui();
    // A button that is pressed again before it is drawn away.
    if (this.#handover.has(id) || !this.#core.turns.some((other) => other.id === id)) return;
    await this.#handover.carry({ id, text: textOf(turn.user?.parts), isReturning: true }, async () => {
      const isWithdrawn = await ui.attempt(ui.chat.withdraw(id));
      if (isWithdrawn) tray?.takeBack(turn);
      return !isWithdrawn;
    });
    this.field?.focus({ preventScroll: true });
  }

  render(ui: Ui, placeholder: string | undefined, attachments: typeof Attachments | undefined): TemplateResult {
    const { labels } = ui;
    const isBusy = this.#core.turns.some((turn) => expectsAnswer(this.#core, turn));
    const picker = attachments?.renderPicker(ui, this);
    const isEmpty = !this.text.trim() && !this.tray?.entries.length;
    const invitation = this.#core.head?.person ? labels.message : labels.placeholder;
    const focus = (event: Event): void => {
      if (event.target === event.currentTarget) this.field?.focus();
    };
    return html`<div class="composer" part="composer" @click=${focus}>
      ${picker}
      <div class="field" data-text=${this.text.slice(0, MIRRORED_CHARACTERS)}>
        <textarea rows="1" data-field=${DRAFT} dir=${this.text ? 'auto' : nothing} enterkeyhint=${isTouchScreen() ? 'enter' : 'send'} aria-label=${labels.message}
          placeholder=${placeholder ?? invitation} @input=${this.#typed} @keydown=${this.#pressed}></textarea>
      </div>
      ${isBusy ? iconButton(labels.stop, ICONS.stop, () => ui.attempt(ui.chat.stop()), 'stop') : nothing}
      ${isBusy && isEmpty ? nothing : iconButton(labels.send, ICONS.up, this.#submit, isEmpty ? 'primary empty' : 'primary')}
    </div>`;
  }

  readonly #typed = (): void => this.#write(this.field!.value);

  readonly #pressed = (event: KeyboardEvent): void => {
    if (!isSendKey(event)) return;
    event.preventDefault();
    void this.#submit();
  };

  readonly #submit = async (): Promise<void> => {
    const { tray } = this;
    const text = this.field!.value;
    this.field!.focus({ preventScroll: true });
    if (!text.trim() && !tray?.entries.length) return;
    if (tray?.holdsUp(this.#submit)) return;
    const id = newId();
    const fileIds = tray?.entries.map((entry) => entry.id) ?? [];
    const send = (files?: File[]): Promise<boolean> => {
      const options = { files, [MESSAGE_ID]: id };
      return this.#owner.ui().attempt(this.#owner.send(text, options));
    };
    this.draft.spend();
    this.#show();
    await this.#handover.carry({ id, text, fileIds }, () => (tray ? tray.sendWith(send) : send()));
    this.#rejoinShown();
  };

  /** It goes past the element, whose `user` may be ahead of the chat's. */
  #repeat(id: string, text: string): Promise<void> {
    const ui = this.#owner.ui();
    const options = { files: [], [MESSAGE_ID]: id };
    return this.#handover.carry({ id, text }, () => ui.attempt(ui.chat.send(text, options)));
  }

  /** Once the draft of a conversation that another tab has left is sent, the composer belongs to the shown one again. */
  #rejoinShown(): void {
    const shown = this.#core.place;
    const { place } = this.draft;
    const isEmpty = !this.text && !this.tray?.entries.length;
    if (shown && place && isEmpty && shown.scope === place.scope && keyOf(shown) !== keyOf(place)) this.enter(shown);
  }

  #takeAway(text: string): void {
    if (this.text === text) this.draft.spend();
    this.refresh();
  }

  #write(text: string): void {
    this.draft.write(text);
    this.#show();
  }

  #show(): void {
    const { field, text } = this;
    // Assigning even an equal value would end an input method's composition.
    if (field && field.value !== text) field.value = text;
    this.host.requestUpdate();
  }
}

export const composerStyles = css`
  .composer {
    display: flex;
    flex-wrap: wrap;
    align-items: end;
    gap: 0 4px;
    padding: 7px;
    border: 1px solid var(--_edge);
    border-radius: calc(var(--_radius) * 2);
    background: var(--_raised);
    box-shadow: 0 2px 10px #0000000d;
    cursor: text;
  }
  .composer:focus-within {
    border-color: var(--_link);
  }
  .composer > .icon {
    width: 36px;
    height: 36px;
    border-radius: calc(var(--_radius) * 1.5);
  }
  .composer > .icon svg {
    width: 20px;
    height: 20px;
  }
  .composer > .stop {
    border: 1px solid var(--_edge);
    color: var(--_text);
  }
  .stop svg {
    fill: currentColor;
  }
  .composer > .empty {
    background: light-dark(var(--_surface), var(--_border));
    color: var(--_muted);
  }
  /* A hidden copy of the text gives the field its height, with no measuring. */
  .field {
    flex: 1;
    min-width: 0;
    position: relative;
    /* iOS zooms in on a smaller field. */
    font-size: max(16px, 1em);
    line-height: 1.5;
  }
  .field::after,
  .field textarea {
    padding: 6px 9px;
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  .field::after {
    content: attr(data-text) '\\200b';
    display: block;
    max-height: min(10.5em, max(2.25em, 25vh - 1.5em));
    min-height: 1.5em;
    overflow: hidden;
    visibility: hidden;
  }
  .field textarea {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    margin: 0;
    border: 0;
    background: none;
    resize: none;
    scrollbar-width: thin;
  }
  .field textarea:focus-visible {
    outline: 0;
  }
  .field :placeholder-shown {
    white-space: nowrap;
    overflow: hidden;
  }
`;
