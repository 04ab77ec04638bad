// All of the element that a closed launcher does not need. It loads on demand.
import { unsafeCSS, type LitElement } from 'lit';
import { Chat } from '../client/chat.js';
import type { SendOptions } from '../client/compose.js';
import type { ChatStatus } from '../client/messages.js';
import { browser } from '../client/platform.js';
import { markdownStyles } from '../markdown/index.js';
import { newId } from '../model/conversation.js';
import type { Callbacks, Settings } from './common/settings.js';
import { composerStyles } from './composer/composer.js';
import { EventTap } from './event-tap.js';
import { fire } from './events.js';
import { controlStyles } from './panel/controls.js';
import { layoutStyles } from './panel/layout.js';
import { Panel } from './panel/panel.js';
import { turnStyles } from './transcript/turn.js';

// For a launcher's panel, which loads beside this. Imported directly, they would be one more file to fetch.
export { isComposing, isTouchScreen } from './common/keys.js';
export { canScroll } from './common/scrolling.js';
export { labels } from './panel/labels.js';

export const styles = [unsafeCSS(markdownStyles), controlStyles, layoutStyles, turnStyles, composerStyles];

type Host = LitElement & Settings & { conversationId?: string };

/** An element's chat, the panel that shows it, and the events that tell the page of it. */
export class Widget {
  readonly chat = new Chat(undefined, browser);
  readonly panel: Panel;
  readonly tap: EventTap;
  #status: ChatStatus = 'idle';
  readonly #host: Host;

  constructor(host: Host, callbacks: Callbacks, runListeners: ReadonlySet<unknown>) {
    const { chat } = this;
    this.#host = host;
    this.tap = new EventTap(host, chat, runListeners);
    this.panel = new Panel(host, chat, host, callbacks);
    chat.on('change', () => this.#changed());
    chat.on('message', (message) => fire(host, 'agent-chat-message', message));
    chat.on('error', callbacks.report);
  }

  send(text: string, options?: SendOptions): Promise<string> {
    const sending = this.chat.send(text, options);
    this.panel.scroller.follow();
    return sending;
  }

  /** Shows this conversation, or else a new one. */
  async show(conversationId = newId()): Promise<string> {
    await this.chat.showConversation(conversationId);
    if (this.#host.conversationId) this.#host.conversationId = conversationId;
    return conversationId;
  }

  /** As `show`, also for a conversation that only the server has. */
  async open(conversationId: string): Promise<void> {
    await this.chat.openConversation(conversationId);
    if (this.#host.conversationId) this.#host.conversationId = conversationId;
  }

  #changed(): void {
    const { chat } = this;
    const { status } = chat;
    // The database would not tell the next page's launcher of this conversation.
    if (chat.head?.unsaved) chat.remember('local', 'unsaved', 'yes');
    if (status === this.#status) return;
    this.#status = status;
    if (status === 'idle') this.tap.probe();
    fire(this.#host, 'agent-chat-status', { status });
  }
}
