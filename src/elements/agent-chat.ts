import {
  html,
  LitElement,
  nothing,
  type PropertyDeclaration,
  type PropertyDeclarations,
  type TemplateResult,
} from 'lit';
import type { SendOptions } from '../client/compose.js';
import type { ConversationSummary } from '../client/conversations/list.js';
import type { AddedMessage } from '../client/live/added-message.js';
import type { ChatMessage, ChatStatus } from '../client/messages.js';
import { OPTIONS } from '../client/options/index.js';
import type { RunsIn } from '../client/transport/home.js';
import { withDefaults, type Labels } from './common/labels.js';
import { VIEW_OPTIONS, type Settings } from './common/settings.js';
import { fire } from './events.js';
import { localeStyles } from './locales/index.js';
import { frameStyles, renderFailure, renderFrame } from './shell/frame.js';
import { launcherButtonStyles, renderLauncherButton, type LauncherButton } from './shell/launcher-button.js';
import { Loader } from './shell/loader.js';
import { NextFrame } from './shell/next-frame.js';
import { createStyledRoot } from './shell/styled-root.js';
import { themeStyles } from './shell/theme.js';

const PROPERTIES = { ...OPTIONS, ...VIEW_OPTIONS };
/** What decides whether the chat loads, and how it is set up. */
const REVIEWED = ['open', 'launcher', 'consent', ...Object.keys(OPTIONS)];

/**
 * A chat with an AI agent that keeps its answer across navigation, tabs and lost networks.
 *
 * @tagname agent-chat
 *
 * @fires {CustomEvent<ChatMessage>} agent-chat-message - An answer finished or was stopped, or a message arrived by itself. `detail` is the message.
 * @fires {CustomEvent<{status: ChatStatus}>} agent-chat-status - `status` changed.
 * @fires {CustomEvent<Problem>} agent-chat-error - Something went wrong. `detail` has `code` and `message`.
 * @fires {CustomEvent<RunOutcome>} agent-chat-outcome - A run has ended. It fires once, in one tab, or on the next page if none was open.
 * @fires {CustomEvent<RunEvent>} agent-chat-event - Something happened in a run. `detail.raw` is the event as the server sent it.
 * @fires {CustomEvent<{messageId: string, value: 'up' | 'down' | null, serverId?: string}>} agent-chat-feedback - An answer was rated, or its rating was taken back. Needs `feedback`.
 * @fires {CustomEvent<{open: boolean}>} agent-chat-toggle - The launcher's panel opened or closed.
 *
 * @slot avatar - A picture before the heading.
 * @slot header-actions - Your own buttons, in the header.
 * @slot launcher-icon - Replaces the speech bubble on the corner button.
 * @slot greeting - Replaces the greeting of an empty conversation.
 * @slot consent - Replaces the text of `consent`, for words with a link.
 * @slot footer - Small print under the composer.
 *
 * @csspart panel - The box around the whole chat.
 * @csspart header - The bar with the heading.
 * @csspart user-message - The bubble of a visitor's message.
 * @csspart answer - An answer, with its cards.
 * @csspart composer - The box around the text field and its buttons.
 * @csspart launcher - The corner button.
 *
 * @cssprop --agent-chat-accent - The brand colour. Links and the text on top of it are derived from it.
 * @cssprop --agent-chat-background - The panel's colour.
 * @cssprop --agent-chat-text - The text's colour. Borders and quiet text are mixed from it and the background.
 * @cssprop [--agent-chat-font=system-ui, sans-serif] - The font family.
 * @cssprop [--agent-chat-font-size=15px] - The size of an answer's text. Other text scales with it.
 * @cssprop [--agent-chat-radius=12px] - The rounding of cards. Other corners scale with it.
 */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging -- See the interface below.
export class AgentChat extends LitElement {
  /** @internal */
  static override properties: PropertyDeclarations = { ...PROPERTIES, draft: { attribute: false, noAccessor: true } };

  /** @internal */
  static override styles = [themeStyles, frameStyles, launcherButtonStyles, localeStyles];

  static {
    // Wrapped here, since overriding them would hide the DOM's typed signatures from users.
    for (const [method, change] of [
      ['addEventListener', 'add'],
      ['removeEventListener', 'delete'],
    ] as const) {
      this.prototype[method] = function (this: AgentChat, ...given: Parameters<EventTarget[typeof method]>) {
        LitElement.prototype[method].apply(this, given as never);
        if (given[0] === 'agent-chat-event') this.#loader.noteRunListener(change, given[1]);
      };
    }
  }

  readonly #noMessages: ChatMessage[] = [];
  readonly #nextFrame = new NextFrame(this);
  readonly #loader: Loader = new Loader(this, () => this.performUpdate());

  constructor() {
    super();
    for (const [name, { type }] of Object.entries(PROPERTIES)) {
      if (type === Boolean) Object.assign(this, { [name]: false });
    }
  }

  /** The loaded messages, oldest first. */
  get messages(): ChatMessage[] {
    return this.#loader.widget?.chat.messages ?? this.#noMessages;
  }

  /** `idle`, `sending`, `streaming`, `waiting`, `reconnecting` or `offline`. */
  get status(): ChatStatus {
    return this.#loader.widget?.chat.status ?? 'idle';
  }

  /** `service-worker`, `shared-worker` or `page`, once the chat has loaded and found it. */
  get runsIn(): RunsIn | undefined {
    return this.#loader.widget?.chat.runsIn;
  }

  /** The id of the conversation that is shown. There is none until the chat has loaded, or before the first message. */
  get currentConversationId(): string | undefined {
    return this.#loader.widget?.chat.currentConversationId ?? (this.conversationId || undefined);
  }

  /** The text in the composer. */
  get draft(): string {
    return this.#loader.draft;
  }

  set draft(text: string) {
    this.#loader.draft = `${text ?? ''}`;
  }

  /** Sends a message, or queues it during a run. Resolves with its id once it is stored. */
  send(text: string, options?: SendOptions): Promise<string> {
    return this.#loader.use((widget) => widget.send(text, options));
  }

  /** Adds an assistant message with no request, or replaces the one that has this id. Resolves with its id once it is stored. */
  addMessage(message: AddedMessage): Promise<string> {
    return this.#loader.use(({ chat }) => chat.addMessage(message));
  }

  /** Stops the answer and cancels it on the server. */
  stop(): Promise<void> {
    return this.#loader.use(({ chat }) => chat.stop());
  }

  /** Tries the latest failed or interrupted message again. While reconnecting or offline, it cuts the wait short. */
  retry(): Promise<void> {
    return this.#loader.use(({ chat }) => chat.retry());
  }

  /** Asks again from this message of the visitor's, in other words. Resolves with the id of the new version. */
  edit(messageId: string, text: string): Promise<string> {
    return this.#loader.use(({ chat }) => chat.edit(messageId, text));
  }

  /** Asks for another version of this answer, or else of the last. */
  regenerate(messageId?: string): Promise<void> {
    return this.#loader.use(({ chat }) => chat.regenerate(messageId));
  }

  /** Shows another version of a message, counted from 0, with all that followed it. */
  selectVersion(messageId: string, index: number): Promise<void> {
    return this.#loader.use(({ chat }) => chat.selectVersion(messageId, index));
  }

  /** Takes back a message that has not reached the server. Rejects if it may have. */
  withdraw(messageId: string): Promise<void> {
    return this.#loader.use(({ chat }) => chat.withdraw(messageId));
  }

  /** Shows an empty conversation and resolves with its id. A run in the old one goes on. */
  newConversation(): Promise<string> {
    return this.#loader.use((widget) => widget.show());
  }

  /** This browser's conversations and the server's, newest first. With `limit`, no more pages are fetched than it needs. */
  listConversations(options?: { limit?: number }): Promise<ConversationSummary[]> {
    return this.#loader.use(({ chat }) => chat.listConversations(options));
  }

  /** Shows a conversation. What only the server has of it follows. */
  openConversation(id: string): Promise<void> {
    return this.#loader.use((widget) => widget.open(id));
  }

  /** Renames a conversation in this browser, and then on the server if that has a route for it. */
  renameConversation(id: string, title: string): Promise<void> {
    return this.#loader.use(({ chat }) => chat.renameConversation(id, title));
  }

  /** Erases a conversation in every tab, and then on the server if that has a route for it. */
  deleteConversation(id: string): Promise<void> {
    return this.#loader.use(({ chat }) => chat.deleteConversation(id));
  }

  /** Erases all that is stored for this endpoint and user, in every tab. */
  clear(): Promise<void> {
    return this.#loader.clear();
  }

  /** @internal */
  override requestUpdate(name?: PropertyKey, old?: unknown, options?: PropertyDeclaration): void {
    super.requestUpdate(name, old, options);
    if (!this.hasUpdated) return;
    if (name === 'open' && this.launcher && !old !== !this.open) {
      this.#loader.launcher?.save();
      fire(this, 'agent-chat-toggle', { open: this.open });
    }
    if (REVIEWED.includes(name as string)) this.#loader.reviewSoon();
  }

  /** @internal */
  protected override createRenderRoot(): ShadowRoot {
    return createStyledRoot(this);
  }

  /** @internal */
  protected override scheduleUpdate(): void | Promise<unknown> {
    return this.#nextFrame.wait().then(() => super.scheduleUpdate());
  }

  /** @internal */
  protected override render(): TemplateResult {
    const translation = this.#loader.translator?.translation;
    const labels = withDefaults(this.labels, translation);
    const button = this.launcher ? renderLauncherButton(labels, this.#launcherButton()) : nothing;
    // No text lies between the parts, since a page translator may take it out before the widget is here to put it back.
    return html`<div class="root" lang=${translation?.language ?? nothing}
      dir=${translation?.direction ?? nothing}>${this.#renderPanel(labels)}${button}</div>`;
  }

  /** @internal */
  protected override async getUpdateComplete(): Promise<boolean> {
    await super.getUpdateComplete();
    await this.#loader.settled();
    return super.getUpdateComplete();
  }

  #renderPanel(labels: Labels): unknown[] {
    const { widget, hasFailed } = this.#loader;
    const retry = hasFailed ? this.#loader.wake : undefined;
    if (!this.launcher) return [widget?.panel.render() ?? renderFrame(labels, retry)];
    return [widget?.panel.render(), retry && this.open ? renderFailure(labels, retry) : nothing];
  }

  #launcherButton(): LauncherButton {
    const { widget, hasFailed, wake } = this.#loader;
    let state: LauncherButton['state'] = 'open';
    if (hasFailed) state = 'notLoaded';
    else if (this.open) state = 'close';
    else if (widget?.panel.unread.exists) state = 'unread';
    const press = ({ detail }: MouseEvent): void => {
      // The second click of a double click would undo the first.
      if (detail < 2) this.open = !this.open;
    };
    return { state, isExpanded: this.open, press, approach: wake };
  }
}

// Lit defines a property for each entry of the two tables. This gives the class their types.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unsafe-declaration-merging
export interface AgentChat extends Settings {}

declare global {
  interface HTMLElementTagNameMap {
    'agent-chat': AgentChat;
  }
}
