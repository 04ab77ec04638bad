import type { Capabilities, Mutation } from '../engine/wire/commands.js';
import { activeTurn, isLive, newId, type Turn } from '../model/conversation.js';
import type { Json, JsonObject } from '../model/json.js';
import { AgentChatError } from '../model/problem.js';
import { isSentData } from '../model/sent-data.js';
import { stateOf } from '../model/turn-state.js';
import type { CancelTarget } from '../protocols/protocol.js';
import { compose, type SendOptions } from './compose.js';
import { deleteConversation, listConversations, openConversation, renameConversation } from './conversations/calls.js';
import type { ConversationSummary } from './conversations/list.js';
import { ChatCore } from './core.js';
import type { ChatEvents } from './events.js';
import { exportConversation, type ExportedMessage } from './export.js';
import { MESSAGE_ID } from './kept/outgoing.js';
import { DRAFT, KeptText } from './kept/text.js';
import { toPost, type AddedMessage } from './live/added-message.js';
import { messagesOf, statusOf, turnWithMessage, type ChatMessage, type ChatStatus } from './messages.js';
import { toConfig, type ChatOptions } from './options/index.js';
import type { ContextSource, ToolsSource } from './page-tools/types.js';
import type { SiteToolsOptions } from './site-tools/types.js';
import { cancelCall, decide } from './parts.js';
import { browser } from './platform.js';
import type { Run } from './run.js';
import type { RunsIn } from './transport/home.js';
import { edit, selectVersion } from './versions.js';

/** What a chat shows at one moment. It is the same object until one of its values changes. */
export interface ChatSnapshot {
  messages: ChatMessage[];
  status: ChatStatus;
  conversationId: string | undefined;
  hasOlder: boolean;
  capabilities: Capabilities | undefined;
  runsIn: RunsIn | undefined;
}

const OLDER_TURNS = 20;

/** A durable conversation with no interface. It shares its storage and its connection with `<agent-chat>`. */
export class Chat {
  readonly #core: ChatCore;
  #projection?: { turns: readonly Turn[]; messages: ChatMessage[] };
  #snapshot?: ChatSnapshot;

  /** Throws an `AgentChatError` if the options are not usable. */
  constructor(options: ChatOptions);
  /** @internal Whoever made the core gives it its options. */
  constructor(core: ChatCore);
  constructor(given: ChatOptions | ChatCore) {
    if (given instanceof ChatCore) {
      this.#core = given;
      return;
    }
    this.#core = new ChatCore(browser);
    this.#core.setOptions({ ...given });
    this.#throwFailure();
  }

  /** Resolves once the stored conversation is in `messages`. Rejects if the chat cannot work as it is set up. */
  async ready(): Promise<void> {
    await this.#core.follower.replica.opened();
    this.#throwFailure();
  }

  /** The loaded messages, oldest first. */
  get messages(): ChatMessage[] {
    const { turns } = this.#core;
    if (this.#projection?.turns !== turns) this.#projection = { turns, messages: messagesOf(turns) };
    return this.#projection.messages;
  }

  /** `idle`, `sending`, `streaming`, `waiting`, `reconnecting` or `offline`. */
  get status(): ChatStatus {
    return statusOf(this.#core.currentFollower?.view);
  }

  /** What makes the requests: `service-worker`, `shared-worker` or `page`, once that is known. */
  get runsIn(): RunsIn | undefined {
    return this.#core.currentFollower?.link.runsIn;
  }

  /** Known from the first message on. */
  get conversationId(): string | undefined {
    return this.#core.conversationId;
  }

  /** As `conversationId`, under the name that the element has for it. */
  get currentConversationId(): string | undefined {
    return this.#core.conversationId;
  }

  /** Whether `loadOlder` has more to add. */
  get hasOlder(): boolean {
    return !!this.#core.currentFollower?.view?.hasOlder;
  }

  /** What the protocol can do. Known once the stored conversation has been read. */
  get capabilities(): Capabilities | undefined {
    return this.#core.currentFollower?.capabilities;
  }

  /** Unsent text that is kept with the conversation, across page loads. Sending does not empty it. */
  get draft(): string {
    return this.#keptDraft()?.text ?? '';
  }

  set draft(text: string) {
    this.#keptDraft()?.write(text || undefined);
  }

  /** As the option, to read and to replace. */
  get tools(): ToolsSource | undefined {
    return this.#core.options.tools;
  }

  set tools(tools: ToolsSource | undefined) {
    this.#core.offer({ tools });
  }

  /** As the option, to read and to replace. */
  get siteTools(): boolean | SiteToolsOptions {
    return this.#core.options.siteTools ?? false;
  }

  set siteTools(siteTools: boolean | SiteToolsOptions | undefined) {
    this.#core.offer({ siteTools });
  }

  /** As the option, to read and to replace. */
  get context(): ContextSource | undefined {
    return this.#core.options.context;
  }

  set context(context: ContextSource | undefined) {
    this.#core.offer({ context });
  }

  /** Returns the way to stop listening. */
  on<Type extends keyof ChatEvents>(type: Type, listener: (value: ChatEvents[Type]) => void): () => void {
    return this.#core.on(type, listener);
  }

  /** Calls the listener now and after each change, as React and Svelte expect of a store. Returns the way to stop. */
  readonly subscribe = (listener: (snapshot: ChatSnapshot) => void): (() => void) => {
    const tell = (): void => listener(this.getSnapshot());
    tell();
    return this.on('change', tell);
  };

  /** What the chat shows now. */
  readonly getSnapshot = (): ChatSnapshot => {
    const { messages, status, conversationId, hasOlder, capabilities, runsIn } = this;
    const fresh = { messages, status, conversationId, hasOlder, capabilities, runsIn };
    const names = Object.keys(fresh) as (keyof ChatSnapshot)[];
    const old = this.#snapshot;
    const isSame = old && names.every((name) => old[name] === fresh[name]);
    this.#snapshot = isSame ? old : fresh;
    return this.#snapshot;
  };

  /** Changes these options and keeps the others. If they are not usable, it throws and changes nothing. */
  configure(changes: Partial<ChatOptions>): void {
    const options = { ...this.#core.options, ...changes };
    toConfig(options);
    this.#core.setOptions(options);
  }

  /** Sends a message, or queues it during a run. Resolves with its id once it is stored. */
  send(text: string, options?: SendOptions): Promise<string> {
    const givenId = (options as { [MESSAGE_ID]?: string } | undefined)?.[MESSAGE_ID];
    return this.#send(givenId ?? newId(), text, options);
  }

  /** Sends a message and gives its run. If the message cannot be stored, iterating throws. */
  run(text: string, options?: SendOptions): Run {
    return this.#startRun((turnId) => this.#send(turnId, text, options));
  }

  /** Runs one tool or sub-agent by its own URL, where the protocol can. `input` is the body of the request. */
  runDirect(url: string, input: Record<string, unknown>, options: { idempotencyKey?: string } = {}): Run {
    return this.#startRun(async (turnId) => {
      const { follower } = this.#core;
      const direct = {
        url: new URL(url, follower.config.endpoint).href,
        input: JSON.parse(JSON.stringify(input)) as JsonObject,
        idempotencyKey: options.idempotencyKey ?? turnId,
      };
      await follower.commands.inOrder(() => follower.commands.mutate({ type: 'send', turnId, direct }));
    });
  }

  /** Adds an assistant message with no request, or replaces the one that has this id. Resolves with its id once it is stored. */
  async addMessage(message: AddedMessage): Promise<string> {
    const post = toPost(message, this.#core.limits);
    await this.#mutate(() => ({ type: 'receive', posts: [post] }));
    return post.id;
  }

  /** Stops the run that is under way. */
  stop(): Promise<void> {
    return this.#mutate((turns) => {
      const turn = activeTurn(turns);
      return turn && { type: 'stop', turnId: turn.id };
    });
  }

  /** Tries this message again, or else what last failed or was interrupted. It also cuts a wait to reconnect short. */
  retry(messageId?: string): Promise<void> {
    this.#core.currentFollower?.liveness.hurry();
    this.#core.currentFollower?.subscriber.retry();
    if (this.#core.unloaded) return this.#core.follower.replica.open();
    return this.#mutate((turns) => {
      // A button passes its event.
      if (typeof messageId === 'string') return { type: 'retry', turnId: turnWithMessage(turns, messageId).id };
      if (this.#core.head?.held) return { type: 'release' };
      if (turns.some(isLive)) return undefined;
      const turn = turns.findLast((turn) => stateOf(turn) === 'halted');
      return turn && { type: 'retry', turnId: turn.id };
    });
  }

  /** Asks again from this message of the visitor's, in other words. Resolves with the id of the new version. */
  edit(messageId: string, text: string): Promise<string> {
    return edit(this.#core, messageId, text);
  }

  /** Asks for another version of this answer, or else of the last. */
  regenerate(messageId?: string): Promise<void> {
    return this.#mutate((turns) => {
      const turn = typeof messageId === 'string' ? turnWithMessage(turns, messageId) : turns.at(-1);
      return turn && { type: 'regenerate', turnId: turn.id };
    });
  }

  /** Shows another version of a message, counted from 0, with all that followed it. */
  selectVersion(messageId: string, index: number): Promise<void> {
    return selectVersion(this.#core, messageId, index);
  }

  /** Takes back a message that has not reached the server. Rejects if it may have. */
  withdraw(messageId: string): Promise<void> {
    return this.#mutate(() => ({ type: 'withdraw', turnId: messageId }));
  }

  /** Approves the approval part that has this id. */
  async approve(id: string, reason?: string): Promise<void> {
    await decide(this.#core.follower, id, { approved: true, reason });
  }

  /** Denies the approval part that has this id. */
  async deny(id: string, reason?: string): Promise<void> {
    await decide(this.#core.follower, id, { approved: false, reason });
  }

  /** Answers the question part that has this id. */
  async answer(id: string, answer: string): Promise<void> {
    await decide(this.#core.follower, id, { answer });
  }

  /** Cancels the tool or agent part that has this id, and leaves the run going. Offline, it waits for the network. */
  async cancelCall(id: string): Promise<void> {
    await cancelCall(this.#core.follower, id);
  }

  /** Asks the server to cancel work by its own ids, whoever started it, and resolves with the reply. */
  async cancel(target: CancelTarget): Promise<Json> {
    await this.ready();
    return this.#core.follower.link.ask({ type: 'cancel', target }, this.conversationId);
  }

  /** The ids of the calls that the server is running for this user. */
  async activeCalls(): Promise<string[]> {
    return this.#core.follower.link.ask({ type: 'active-calls' }, this.conversationId);
  }

  /** Adds earlier messages to `messages`, and resolves with whether there are more. */
  async loadOlder(): Promise<boolean> {
    await this.ready();
    await this.#core.follower.replica.loadOlder(OLDER_TURNS);
    return this.hasOlder;
  }

  /** Starts an empty conversation, and resolves with its id. A run in the old one goes on, but is no longer iterated. */
  async newConversation(): Promise<string> {
    const conversationId = this.#core.nextConversationId();
    await this.#core.showConversation(conversationId);
    return conversationId;
  }

  /**
   * This browser's conversations and the server's, newest first. With `limit`, no more pages are fetched than it needs.
   * If the server's list cannot be had, `error` fires and the stored conversations are still given.
   */
  async listConversations(options: { limit?: number } = {}): Promise<ConversationSummary[]> {
    return listConversations(this.#core, options.limit);
  }

  /** Shows a conversation, in every tab unless `conversationId` is set. What only the server has of it follows. */
  async openConversation(id: string): Promise<void> {
    await openConversation(this.#core, id);
  }

  /** Renames a conversation in this browser, and then on the server if that has a route for it. */
  async renameConversation(id: string, title: string): Promise<void> {
    await renameConversation(this.#core, id, title);
  }

  /** Erases a conversation in every tab, and then on the server if that has a route for it. */
  async deleteConversation(id: string): Promise<void> {
    await deleteConversation(this.#core, id);
  }

  /** Every message of a stored conversation, with every version. */
  async exportConversation(conversationId: string): Promise<ExportedMessage[]> {
    return await exportConversation(this.#core.follower, conversationId);
  }

  /** Resolves once all that is stored for this endpoint and user is gone, in every tab. */
  clear(): Promise<void> {
    return this.#core.erase();
  }

  /** Stops following the conversation. A run goes on without this object. */
  close(): void {
    this.#core.close();
  }

  async #send(turnId: string, text: string, options: SendOptions = {}): Promise<string> {
    const { follower } = this.#core;
    await follower.commands.inOrder(async () => {
      const parts = await compose(text, options, follower);
      await follower.replica.opened();
      const type = parts.some(isSentData) ? 'act' : 'send';
      await follower.commands.mutate({ type, turnId, parts, catchesUp: follower.catchUp.takeSend() });
      follower.subscriber.claim();
    });
    return turnId;
  }

  #keptDraft(): KeptText | undefined {
    const { place } = this.#core;
    return place && new KeptText(place, DRAFT);
  }

  #startRun(send: (turnId: string) => Promise<unknown>): Run {
    const turnId = newId();
    const cancel = (): Promise<void> => this.#mutate(() => ({ type: 'stop', turnId }));
    return this.#core.runs.start(turnId, () => send(turnId), cancel);
  }

  async #mutate(build: (turns: readonly Turn[]) => Mutation | undefined): Promise<void> {
    await this.#core.follower.commands.mutateInOrder(build);
  }

  #throwFailure(): void {
    const { failure } = this.#core;
    if (failure) throw new AgentChatError(failure.code, failure.message);
  }
}
