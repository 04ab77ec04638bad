// All of the element that a closed launcher does not need. It loads on demand.
import { unsafeCSS, type LitElement } from 'lit';
import { Chat } from '../client/chat.js';
import type { SendOptions } from '../client/compose.js';
import { ChatCore } from '../client/core.js';
import type { ChatStatus } from '../client/messages.js';
import { browser } from '../client/platform.js';
import { markdownStyles } from '../markdown/index.js';
import type { Callbacks } from './common/callbacks.js';
import type { Settings } from './common/settings.js';
import { composerStyles } from './composer/composer.js';
import { EventTap } from './event-tap.js';
import { fire } from './events.js';
import { replyStyles } from './interactive/replies.js';
import { floatingStyles } from './launcher/floating.js';
import { labels as liveLabels } from './live/labels.js';
import { liveStyles } from './live/views.js';
import { controlStyles } from './panel/controls.js';
import { labels as panelLabels } from './panel/labels.js';
import { layoutStyles } from './panel/layout.js';
import { PageTranslation } from './panel/page-translation.js';
import { Panel } from './panel/panel.js';
import { paperStyles } from './transcript/paper.js';
import { turnStyles } from './transcript/turn.js';
import { editorStyles } from './versions/editor.js';
import { labels as versionLabels } from './versions/labels.js';
import { switcherStyles } from './versions/switcher.js';

export { FloatingPanel } from './launcher/floating.js';

export const labels = { ...panelLabels, ...versionLabels, ...liveLabels };

export const styles = [
  unsafeCSS(markdownStyles),
  controlStyles,
  layoutStyles,
  turnStyles,
  liveStyles,
  replyStyles,
  composerStyles,
  editorStyles,
  switcherStyles,
  paperStyles,
  floatingStyles,
];

type Host = LitElement & Settings;

/** An element's chat, the panel that shows it, and the events that tell the page of it. */
export class Widget {
  readonly core = new ChatCore(browser);
  readonly chat = new Chat(this.core);
  readonly panel: Panel;
  readonly tap: EventTap;
  #status: ChatStatus = 'idle';
  readonly #host: Host;

  constructor(host: Host, callbacks: Callbacks, runListeners: ReadonlySet<unknown>) {
    const { chat, core } = this;
    this.#host = host;
    host.addController(new PageTranslation(host));
    this.tap = new EventTap(host, chat, runListeners);
    this.panel = new Panel(host, chat, core, host, callbacks);
    chat.on('change', () => this.#changed());
    chat.on('message', (message) => fire(host, 'agent-chat-message', message));
    chat.on('outcome', (outcome) => fire(host, 'agent-chat-outcome', outcome));
    chat.on('error', callbacks.report);
  }

  send(text: string, options?: SendOptions): Promise<string> {
    const sending = this.chat.send(text, options);
    this.panel.scroller.follow();
    return sending;
  }

  /** Shows this conversation, or else a new one. */
  async show(conversationId = this.core.nextConversationId()): Promise<string> {
    const showing = this.core.showConversation(conversationId);
    this.#nameShown();
    await showing;
    return conversationId;
  }

  /** As `show`, also for a conversation that only the server has. */
  async open(conversationId: string): Promise<void> {
    const opening = this.chat.openConversation(conversationId);
    this.#nameShown();
    await opening;
  }

  /** At once, since the host's next call goes with the element's properties as they are then. */
  #nameShown(): void {
    if (this.#host.conversationId) this.#host.conversationId = this.core.conversationId;
  }

  #changed(): void {
    const { core } = this;
    const { status } = this.chat;
    // The database would not tell the next page's launcher of this conversation.
    if (core.head?.unsaved) core.remember('local', 'unsaved', 'yes');
    if (status === this.#status) return;
    this.#status = status;
    if (status === 'idle') this.tap.probe();
    fire(this.#host, 'agent-chat-status', { status });
  }
}
