import { css, html, nothing, type LitElement, type TemplateResult } from 'lit';
import type { Chat } from '../../client/chat.js';
import type { ChatCore } from '../../client/core.js';
import { recall, remember } from '../../client/memory.js';
import { isLive, type Turn } from '../../model/conversation.js';
import { textOf } from '../../model/parts.js';
import type * as Attachments from '../attachments/index.js';
import type { Tray } from '../attachments/tray.js';
import { iconButton, ICONS } from '../common/icons.js';
import type { Settings } from '../common/settings.js';
import { isSendKey, isTouchScreen } from '../common/keys.js';
import { isSingleClick, type Ui } from '../common/ui.js';

/** More text than this fills the tallest composer. */
const MIRRORED_CHARACTERS = 3000;

function join(...texts: (string | undefined)[]): string {
  return texts.filter(Boolean).join('\n\n');
}

/** The text being written. It is kept as the conversation's draft until the engine has stored it as a message. */
export class Composer {
  /** The draft's files, once the code for attachments is here. */
  tray?: Tray;
  #text = '';
  /** What this composer last stored. */
  #saved?: string;
  /** On their way to the store. */
  #sending: { text: string }[] = [];
  /** The host has set the text before the stored draft was read. */
  #replacesStored = false;
  readonly host: LitElement;
  readonly #chat: Chat;
  readonly #core: ChatCore;
  readonly settings: Settings;
  readonly #send: (text: string, files?: File[]) => Promise<boolean>;

  constructor(
    host: LitElement,
    chat: Chat,
    core: ChatCore,
    settings: Settings,
    send: (text: string, files?: File[]) => Promise<boolean>,
  ) {
    this.host = host;
    this.#chat = chat;
    this.#core = core;
    this.settings = settings;
    this.#send = send;
  }

  get field(): HTMLTextAreaElement | null | undefined {
    return this.host.shadowRoot?.querySelector<HTMLTextAreaElement>('.field textarea');
  }

  get text(): string {
    return this.#text;
  }

  set text(text: string) {
    this.#replacesStored = !this.#chat.capabilities;
    this.#write(text);
  }

  /** Where the draft waits while the chat is set up wrongly, and so has no conversation. */
  get #spareKey(): string {
    return `draft ${this.settings.user ?? ''}`;
  }

  /** Takes up the stored draft of the conversation that is now shown, beside what is typed. */
  restore(): void {
    const drafts = [this.#core.recall('local', 'draft'), recall('session', this.#spareKey)];
    const kept = this.#replacesStored ? [] : drafts.filter((draft) => draft !== this.#saved);
    this.#replacesStored = false;
    this.#write(join(...kept, this.#text));
    this.tray?.restore();
  }

  /** Gives way to the stored draft, if that is no longer the one that was written here. */
  refresh(): void {
    if ((this.#core.recall('local', 'draft') ?? '') === this.#saved) return this.tray?.restore();
    this.reset();
    this.restore();
  }

  /** Empties the composer, and leaves the stored draft alone. */
  reset(): void {
    this.#sending = [];
    this.#saved = this.tray = undefined;
    this.#show('');
  }

  /** Takes a queued message back for editing. */
  async withdraw(turn: Turn): Promise<void> {
    const { tray } = this;
    await this.#chat.withdraw(turn.id);
    tray?.takeBack(turn);
    this.#giveBack(textOf(turn.user?.parts));
    this.field?.focus({ preventScroll: true });
  }

  render(ui: Ui, placeholder: string | undefined, attachments: typeof Attachments | undefined): TemplateResult {
    const { labels } = ui;
    const isBusy = this.#core.turns.some(isLive);
    const picker = attachments?.renderPicker(ui, this);
    const isEmpty = !this.#text.trim() && !this.tray?.entries.length;
    const focus = (event: Event): void => {
      if (event.target === event.currentTarget) this.field?.focus();
    };
    return html`<div class="composer" part="composer" @click=${focus}>
      ${picker}
      <div class="field" data-text=${this.#text.slice(0, MIRRORED_CHARACTERS)}>
        <textarea rows="1" dir=${this.#text ? 'auto' : nothing} enterkeyhint=${isTouchScreen() ? 'enter' : 'send'} aria-label=${labels.message}
          placeholder=${placeholder ?? labels.placeholder} @input=${this.#typed} @keydown=${this.#pressed}></textarea>
      </div>
      ${isBusy ? iconButton(labels.stop, ICONS.stop, (event) => isSingleClick(event) && ui.attempt(this.#chat.stop()), 'stop') : nothing}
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
    const message = { text: this.field!.value };
    this.field!.focus({ preventScroll: true });
    if (!message.text.trim() && !tray?.entries.length) return;
    if (tray?.holdsUp(this.#submit)) return;
    this.#sending.push(message);
    this.#show('');
    const send = (files?: File[]): Promise<boolean> => this.#send(message.text, files);
    const isStored = await (tray ? tray.sendWith(send) : send());
    // Erased meanwhile, or another person's chat is shown now.
    if (!this.#sending.includes(message)) return;
    this.#sending = this.#sending.filter((other) => other !== message);
    if (isStored) this.#write(this.#text);
    else this.#giveBack(message.text);
  };

  #giveBack(text: string): void {
    this.#write(join(text, this.#text));
  }

  #write(text: string): void {
    this.#show(text);
    const { capabilities } = this.#chat;
    const { failure } = this.#core;
    // Until the conversation is read, it is not known whose draft this is.
    if (!capabilities && !failure) return;
    this.#saved = join(...this.#sending.map(({ text }) => text), text);
    if (capabilities) this.#core.remember('local', 'draft', this.#saved);
    remember('session', this.#spareKey, capabilities ? '' : this.#saved);
  }

  #show(text: string): void {
    const { field } = this;
    this.#text = text;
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
