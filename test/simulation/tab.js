import { chatOn } from '../support/fakes/chat.js';
import { FakePlatform } from '../support/fakes/platform.js';

const STALL_LIMIT = 6000;
const KEEP_DAYS = 1;

/** A tenant has one conversation, and the pages that show it send its name as a header. */
export const tenantOf = (conversationId) => /^tenant-(\w+)/.exec(conversationId)?.[1] ?? 'none';

const textOf = (message) => message?.parts.map((part) => (part.type === 'text' ? part.text : '')).join('') ?? '';

export function rowsOf(messages) {
  const rows = [];
  for (const [at, message] of messages.entries()) {
    if (message.role !== 'user') continue;
    const answer = messages[at + 1]?.role === 'assistant' ? messages[at + 1] : undefined;
    const { status, error } = answer ?? message;
    const card = answer?.parts.find(({ type }) => type === 'approval' || type === 'question');
    rows.push({
      id: message.id,
      prompt: textOf(message),
      status,
      error,
      text: textOf(answer),
      isAnswered: !!answer,
      card,
    });
  }
  return rows;
}

/** A page with the real client in it, and what a person sees there. */
export class Tab {
  /** It did not hear of a commit, so it may be behind until it next reads the conversation. */
  mayBeBehind = false;
  /** The person's actions here that have not resolved yet. */
  pending = new Set();
  failingRefreshes = 0;
  /** If set, the next call of `headers` calls it, and never resolves. */
  hangsOnce;
  /** The latest `rows`, and the messages that they were made from. */
  #shown;

  /** `options` are those of `Chat`. */
  constructor(product, browser, server, options) {
    const { user } = options;
    const headers = async () => {
      if (this.failingRefreshes > 0 && this.failingRefreshes--) throw new Error('The token could not be refreshed');
      if (this.hangsOnce) {
        this.hangsOnce();
        this.hangsOnce = undefined;
        await new Promise(() => {});
      }
      return { authorization: server.tokenOf(user), 'x-tenant': tenantOf(options.conversationId) };
    };
    this.user = user;
    this.isPinned = !!options.conversationId;
    this.hasOwnEngine = options.worker === 'off';
    this.platform = new FakePlatform(browser, browser.nextId('page'), product.greet);
    const common = {
      headers: server.hasCookie ? undefined : headers,
      keepDays: KEEP_DAYS,
      limits: { stall: STALL_LIMIT },
    };
    this.chat = chatOn(product, this.platform, { ...server.options, ...common, ...options });
  }

  /** Each message with its answer, as `{ id, prompt, status, error, text, isAnswered, card }`, from `chat.messages`. */
  get rows() {
    const { messages } = this.chat;
    if (this.#shown?.messages !== messages) this.#shown = { messages, rows: rowsOf(messages) };
    return this.#shown.rows;
  }

  get asking() {
    return this.rows.find(({ card }) => card?.status === 'pending');
  }

  close() {
    this.platform.thaw();
    this.platform.fire('pagehide');
    this.platform.destroy();
  }
}

export const hasFailed = ({ status }) => status === 'failed' || status === 'interrupted';

export const hasEnded = (row) => hasFailed(row) || row.status === 'done' || row.status === 'stopped';
