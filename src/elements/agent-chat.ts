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
import type { ChatMessage, ChatStatus } from '../client/messages.js';
import type { HeadersSource } from '../client/options.js';
import type { ContextSource, ToolsSource } from '../client/page-tools/types.js';
import type { RunsIn } from '../client/transport/home.js';
import type { CodeRenderers } from '../markdown/index.js';
import type { Limits, Routes } from '../model/config.js';
import { withDefaults, type Labels } from './common/labels.js';
import type { Renderers } from './common/ui.js';
import { fire } from './events.js';
import { frameStyles, renderFailure, renderFrame } from './shell/frame.js';
import { launcherButtonStyles, renderLauncherButton, type LauncherButton } from './shell/launcher-button.js';
import { Loader, OPTIONS } from './shell/loader.js';
import { themeStyles } from './shell/theme.js';

/**
 * A chat with an AI agent that keeps its answer across navigation, tabs and lost networks.
 *
 * @tagname agent-chat
 *
 * @fires {CustomEvent<ChatMessage>} agent-chat-message - An answer finished or was stopped. `detail` is the message.
 * @fires {CustomEvent<{status: ChatStatus}>} agent-chat-status - `status` changed.
 * @fires {CustomEvent<Problem>} agent-chat-error - Something went wrong. `detail` has `code` and `message`.
 * @fires {CustomEvent<RunEvent>} agent-chat-event - Each typed event of a run, with the wire payload as `detail.raw`.
 * @fires {CustomEvent<{messageId: string, value: 'up' | 'down' | null, serverId?: string}>} agent-chat-feedback - An answer was rated, or its rating was taken back. Needs `feedback`.
 * @fires {CustomEvent<{open: boolean}>} agent-chat-toggle - The launcher's panel opened or closed.
 *
 * @slot avatar - A picture before the heading.
 * @slot header-actions - The host's own buttons, in the header.
 * @slot launcher-icon - Replaces the speech bubble on the corner button.
 * @slot greeting - Replaces the greeting of an empty conversation.
 * @slot footer - Small print under the composer.
 *
 * @csspart panel - The box around the whole chat.
 * @csspart header - The bar with the heading.
 * @csspart user-message - The bubble of a person's message.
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
export class AgentChat extends LitElement {
  /** @internal */
  static override properties: PropertyDeclarations = {
    endpoint: {},
    protocol: {},
    conversationId: { attribute: 'conversation-id' },
    user: {},
    worker: {},
    routes: {},
    body: {},
    idempotent: { type: Boolean },
    operations: { type: Boolean },
    limits: {},
    keepDays: { attribute: 'keep-days', type: Number },
    imageOrigins: { attribute: 'image-origins' },
    launcher: { type: Boolean, reflect: true },
    open: { type: Boolean, reflect: true },
    heading: {},
    subheading: {},
    placeholder: {},
    suggestions: {},
    locale: {},
    theme: { reflect: true },
    threads: { type: Boolean },
    attachments: { type: Boolean },
    feedback: { type: Boolean },
    headers: { attribute: false },
    credentials: { attribute: false },
    tools: { attribute: false },
    context: { attribute: false },
    labels: { attribute: false },
    draft: { attribute: false, noAccessor: true },
    renderers: { attribute: false },
    codeRenderers: { attribute: false },
  };

  /** @internal */
  static override styles = [themeStyles, frameStyles, launcherButtonStyles];

  /** The URL that a message is POSTed to. */
  declare endpoint?: string;
  /**
   * `agentflow` (the default), `ai-sdk`, `ag-ui`, `langgraph`, `openai`, `openai-responses`, `n8n`, `text`, `inkeep`,
   * `flowai`, `zeta-alpha`, or a registered name.
   */
  declare protocol?: string;
  /** The conversation to show. Without it, the current one of this endpoint and user, the same in every tab. */
  declare conversationId?: string;
  /** Separates what is stored for different signed-in people. */
  declare user?: string;
  /** The worker's URL, or `off`. By default, the one beside the script or in the bundle, or else `/agent-chat-sw.js`. */
  declare worker?: string;
  /** URL templates that override or add to the protocol's own, as an object or as JSON. */
  declare routes?: Routes | string;
  /** Merged into each send, as an object or as JSON. It is stored with unsent messages, so keep secrets out of it. */
  declare body?: Record<string, unknown> | string;
  /** The server deduplicates by message id, which is then also sent as `Idempotency-Key`. */
  declare idempotent: boolean;
  /** Asks for and shows the agent's inner workings: arguments, results, the sub-agent tree, usage, cost and ids. */
  declare operations: boolean;
  /** Raises or lowers limits, as an object or as JSON. */
  declare limits?: Partial<Limits> | string;
  /** Erases any user's conversations that have not changed for this many days. Without it, none expires. */
  declare keepDays?: number;
  /** The origins whose images load without a click, as an array or separated by spaces. */
  declare imageOrigins?: string[] | string;
  /** Shows a corner button that opens the chat in a panel. */
  declare launcher: boolean;
  /** Whether the launcher's panel is open. It stays so across navigation. */
  declare open: boolean;
  /** The title in the header. */
  declare heading?: string;
  /** A line under the title, such as "Answers in seconds". */
  declare subheading?: string;
  /** The hint in the empty composer. */
  declare placeholder?: string;
  /** Prompts that an empty conversation offers, as an array or as JSON. */
  declare suggestions?: string[] | string;
  /** The language of the labels, as a tag such as `de`, or `auto` for the page's. Without it, English. */
  declare locale?: string;
  /** Without it, the system's colour scheme. */
  declare theme?: 'light' | 'dark';
  /** Offers a list of conversations to switch, rename, export and delete. */
  declare threads: boolean;
  /** Lets people pick, paste and drop files. */
  declare attachments: boolean;
  /** Offers thumbs up and down on each answer, which fire `agent-chat-feedback`. */
  declare feedback: boolean;
  /** Request headers, or a function that gives them and is called again after a 401. Kept in memory only. */
  declare headers?: HeadersSource;
  /** As for `fetch`. */
  declare credentials?: 'omit' | 'same-origin' | 'include';
  /** Tools that the agent can call and that run in this page, by name, or a function that gives them. */
  declare tools?: ToolsSource;
  /** JSON, or a function that gives it. It goes with each message and each tool result. */
  declare context?: ContextSource;
  /** Replaces any of the strings that are shown or spoken. */
  declare labels?: Partial<Labels>;
  /** Draws tools, artifacts, data components and custom events, by name. */
  declare renderers?: Renderers;
  /** Draws fenced code by its language, such as a diagram, once the fence is closed. */
  declare codeRenderers?: CodeRenderers;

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
  readonly #loader: Loader = new Loader(this, () => this.performUpdate());

  constructor() {
    super();
    this.idempotent = this.operations = this.launcher = this.open = false;
    this.threads = this.attachments = this.feedback = false;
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

  /** Stops the answer and cancels it on the server. */
  stop(): Promise<void> {
    return this.#loader.use(({ chat }) => chat.stop());
  }

  /** Tries the latest failed or interrupted message again. While reconnecting or offline, it cuts the wait short. */
  retry(): Promise<void> {
    return this.#loader.use(({ chat }) => chat.retry());
  }

  /** Asks again from this message of the person's, in other words. Resolves with the id of the new version. */
  edit(messageId: string, text: string): Promise<string> {
    return this.#loader.use(async ({ chat, panel }) => (await panel.versions.load()).edit(chat, messageId, text));
  }

  /** Asks for another version of this answer, or else of the last. */
  regenerate(messageId?: string): Promise<void> {
    return this.#loader.use(({ chat }) => chat.regenerate(messageId));
  }

  /** Shows another version of a message, counted from 0, with all that followed it. */
  selectVersion(messageId: string, index: number): Promise<void> {
    return this.#loader.use(async ({ chat, panel }) =>
      (await panel.versions.load()).selectVersion(chat, messageId, index),
    );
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
    return this.#loader.use(({ chat }) => chat.clear());
  }

  /** @internal */
  override requestUpdate(name?: PropertyKey, old?: unknown, options?: PropertyDeclaration): void {
    super.requestUpdate(name, old, options);
    if (!this.hasUpdated) return;
    if (name === 'open' && this.launcher && !old !== !this.open) {
      this.#loader.launcher?.save();
      fire(this, 'agent-chat-toggle', { open: this.open });
    }
    if (name === 'open' || name === 'launcher' || OPTIONS.includes(name as never)) this.#loader.reviewSoon();
  }

  /** @internal */
  protected override scheduleUpdate(): void | Promise<unknown> {
    return new Promise(requestAnimationFrame).then(() => super.scheduleUpdate());
  }

  /** @internal */
  protected override render(): TemplateResult {
    const translation = this.#loader.translator?.translation;
    const labels = withDefaults(this.labels, translation);
    return html`<div class="root" lang=${translation?.language ?? nothing} dir=${translation?.direction ?? nothing}>
      ${this.#renderPanel(labels)}
      ${this.launcher ? renderLauncherButton(labels, this.#launcherButton()) : nothing}
    </div>`;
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
    else if (widget?.panel.hasUnread) state = 'unread';
    return { state, isExpanded: this.open, press: () => (this.open = !this.open), approach: wake };
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'agent-chat': AgentChat;
  }
}
