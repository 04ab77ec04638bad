import type { Capabilities, Mutation } from '../engine/wire/commands.js';
import { scopeOf } from '../engine/wire/scopes.js';
import type { Head } from '../engine/wire/view.js';
import { DEFAULT_LIMITS, type Limits } from '../model/config.js';
import { activeTurn, isLive, newId, type Turn } from '../model/conversation.js';
import type { RunEvent } from '../model/events.js';
import { isEqual, type Json, type JsonObject } from '../model/json.js';
import { AgentChatError, toProblem, type Problem } from '../model/problem.js';
import { stateOf } from '../model/turn-state.js';
import type { CancelTarget } from '../protocols/protocol.js';
import { compose, type SendOptions } from './compose.js';
import type { ConversationList, ConversationSummary } from './conversations/list.js';
import { protocolWatchers } from './custom-protocols.js';
import { Emitter } from './emitter.js';
import { announceErasure } from './erasure-watch.js';
import { exportConversation, type ExportedMessage } from './export.js';
import { Follower, type FollowerOwner } from './follower.js';
import { conversationKey, forget, recall, remember, type Area } from './memory.js';
import { messagesOf, statusOf, toChatMessage, turnWithMessage, type ChatMessage, type ChatStatus } from './messages.js';
import { toConfig, type ChatOptions } from './options.js';
import type { ContextSource, ToolsSource } from './page-tools/types.js';
import { cancelCall, decide } from './parts.js';
import { browser, type Platform } from './platform.js';
import { Runs, type Run } from './run.js';
import { keepIfSame, type ChatSnapshot } from './snapshot.js';
import type { RunsIn } from './transport/home.js';
import { edit, selectVersion } from './versions.js';

/** What `Chat.on` can listen to, and what each listener is given. */
export interface ChatEvents {
  /** `messages`, `status` or `runsIn` may have changed. */
  change: undefined;
  /** An answer is done or stopped. */
  message: ChatMessage;
  /** Each event of any run in the conversation, whichever page started it. */
  event: RunEvent;
  error: Problem;
  /** `listConversations()` may give something new, after a change in this tab or another. */
  conversations: undefined;
  /** @internal This conversation, or with no id every one, was erased, here or in another tab. */
  erased: string | undefined;
}

const OLDER_TURNS = 20;
const NO_TURNS: readonly Turn[] = [];

/** A durable conversation with no interface. It shares its storage and its connection with `<agent-chat>`. */
export class Chat {
  #options: Partial<ChatOptions> = {};
  #follower?: Follower;
  #misconfiguration?: Problem;
  #isListening = false;
  #runs?: Runs;
  #projection?: { turns: readonly Turn[]; messages: ChatMessage[] };
  /** @internal */
  readonly platform: Platform;
  readonly #emitter = new Emitter<ChatEvents>();

  /** Throws an `AgentChatError` if the options are not usable. */
  constructor(options: ChatOptions);
  /** @internal Without options, it waits for `setOptions`. */
  constructor(options: ChatOptions | undefined, platform: Platform);
  constructor(options: ChatOptions | undefined, platform?: Platform) {
    this.platform = platform ?? browser;
    if (!options && platform) return;
    this.setOptions({ ...options });
    this.#throwFailure();
  }

  /** Resolves once the stored conversation is in `messages`. Rejects if the chat cannot work as it is set up. */
  async ready(): Promise<void> {
    await this.follower.opened();
    this.#throwFailure();
  }

  /** The loaded messages, oldest first. */
  get messages(): ChatMessage[] {
    const { turns } = this;
    if (this.#projection?.turns !== turns) this.#projection = { turns, messages: messagesOf(turns) };
    return this.#projection.messages;
  }

  get status(): ChatStatus {
    return statusOf(this.#follower?.view);
  }

  /** Where the engine runs, once that is known. */
  get runsIn(): RunsIn | undefined {
    return this.#follower?.link.runsIn;
  }

  /** Known from the first message on. */
  get conversationId(): string | undefined {
    return this.#options.conversationId ?? this.head?.id;
  }

  /** Whether `loadOlder` has more to add. */
  get hasOlder(): boolean {
    return !!this.#follower?.view?.hasOlder;
  }

  /** What the protocol can do. Known once the stored conversation has been read. */
  get capabilities(): Capabilities | undefined {
    return this.#follower?.capabilities;
  }

  /** Unsent text that is kept with the conversation, across page loads. Sending does not empty it. */
  get draft(): string {
    return this.recall('local', 'draft') ?? '';
  }

  set draft(text: string) {
    this.remember('local', 'draft', text || undefined);
  }

  /** As the option, to read and to replace. */
  get tools(): ToolsSource | undefined {
    return this.#options.tools;
  }

  set tools(tools: ToolsSource | undefined) {
    this.#options = { ...this.#options, tools };
    this.#follower?.attendToTools();
  }

  /** As the option, to read and to replace. */
  get context(): ContextSource | undefined {
    return this.#options.context;
  }

  set context(context: ContextSource | undefined) {
    this.#options = { ...this.#options, context };
    this.#follower?.attendToTools();
  }

  /** Returns the way to stop listening. */
  on<Type extends keyof ChatEvents>(type: Type, listener: (value: ChatEvents[Type]) => void): () => void {
    const stopListening = this.#emitter.on(type, listener);
    this.#updateListening();
    return () => {
      stopListening();
      this.#updateListening();
    };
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
    return keepIfSame(this, { messages, status, conversationId, hasOlder, capabilities, runsIn });
  };

  /** Changes these options and keeps the others. If they are not usable, it throws and changes nothing. */
  configure(changes: Partial<ChatOptions>): void {
    const options = { ...this.#options, ...changes };
    toConfig(options);
    this.setOptions(options);
  }

  /** Resolves with the message's id once it is stored. */
  send(text: string, options?: SendOptions): Promise<string> {
    return this.#send(newId(), text, options);
  }

  /** Sends a message and gives its run. If the message cannot be stored, iterating throws. */
  run(text: string, options?: SendOptions): Run {
    return this.#startRun((turnId) => this.#send(turnId, text, options));
  }

  /** Runs one tool or sub-agent by its own URL, where the protocol can. `input` is the body of the request. */
  runDirect(url: string, input: Record<string, unknown>, options: { idempotencyKey?: string } = {}): Run {
    return this.#startRun(async (turnId) => {
      const { follower } = this;
      const direct = {
        url: new URL(url, follower.config.endpoint).href,
        input: JSON.parse(JSON.stringify(input)) as JsonObject,
        idempotencyKey: options.idempotencyKey ?? turnId,
      };
      await follower.inOrder(() => follower.mutate({ type: 'send', turnId, direct }));
    });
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
    this.#follower?.hurry();
    if (this.unloaded) return this.follower.open();
    return this.#mutate((turns) => {
      // A button passes its event.
      if (typeof messageId === 'string') return { type: 'retry', turnId: turnWithMessage(turns, messageId).id };
      if (this.head?.held) return { type: 'release' };
      if (turns.some(isLive)) return undefined;
      const turn = turns.findLast((turn) => stateOf(turn) === 'halted');
      return turn && { type: 'retry', turnId: turn.id };
    });
  }

  /** Asks again from this message of the person's, in other words. Resolves with the id of the new version. */
  edit(messageId: string, text: string): Promise<string> {
    return edit(this, messageId, text);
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
    return selectVersion(this, messageId, index);
  }

  /** Takes back a message that has not reached the server. Rejects if it may have. */
  withdraw(messageId: string): Promise<void> {
    return this.#mutate(() => ({ type: 'withdraw', turnId: messageId }));
  }

  /** Approves the approval part that has this id. */
  async approve(id: string, reason?: string): Promise<void> {
    await decide(this.follower, id, { approved: true, reason });
  }

  /** Denies the approval part that has this id. */
  async deny(id: string, reason?: string): Promise<void> {
    await decide(this.follower, id, { approved: false, reason });
  }

  /** Answers the question part that has this id. */
  async answer(id: string, answer: string): Promise<void> {
    await decide(this.follower, id, { answer });
  }

  /** Cancels the tool or agent part that has this id, and leaves the run going. It goes through the outbox. */
  async cancelCall(id: string): Promise<void> {
    await cancelCall(this.follower, id);
  }

  /** Asks the server to cancel work by its own ids, whoever started it, and resolves with the reply. */
  async cancel(target: CancelTarget): Promise<Json> {
    await this.ready();
    return this.follower.link.ask({ type: 'cancel', target }, this.conversationId);
  }

  /** The ids of the calls that the server is running for this user. */
  async activeCalls(): Promise<string[]> {
    return this.follower.link.ask({ type: 'active-calls' }, this.conversationId);
  }

  /** Adds earlier messages to `messages`, and resolves with whether there are more. */
  async loadOlder(): Promise<boolean> {
    await this.ready();
    await this.follower.loadOlder(OLDER_TURNS);
    return this.hasOlder;
  }

  /** Starts an empty conversation, and resolves with its id. A run in the old one goes on, but is no longer iterated. */
  async newConversation(): Promise<string> {
    const conversationId = newId();
    await this.showConversation(conversationId);
    return conversationId;
  }

  /**
   * This browser's conversations and the server's, newest first. With `limit`, no more pages are fetched than it needs.
   * If the server's list cannot be had, `error` fires and the stored conversations are still given.
   */
  async listConversations(options: { limit?: number } = {}): Promise<ConversationSummary[]> {
    const list = await listOf(this);
    return list.summaries(options.limit, (problem) => this.#emitter.emit('error', problem));
  }

  /** Shows a conversation, in every tab unless `conversationId` is set. What only the server has of it follows. */
  async openConversation(id: string): Promise<void> {
    const list = await listOf(this);
    await list.prepareToOpen(id);
    await this.showConversation(id);
  }

  /** Renames a conversation in this browser, and then on the server if that has a route for it. */
  async renameConversation(id: string, title: string): Promise<void> {
    const list = await listOf(this);
    await list.rename(id, title);
  }

  /** Erases a conversation in every tab, and then on the server if that has a route for it. */
  async deleteConversation(id: string): Promise<void> {
    const list = await listOf(this);
    await list.delete(id);
  }

  /** Resolves once all that is stored for this endpoint and user is gone, in every tab. */
  clear(): Promise<void> {
    return this.erase();
  }

  /** Lets go of the conversation. A run goes on without this object. */
  close(): void {
    this.#runs?.close();
    this.#stopFollowing();
  }

  /** @internal The loaded turns, oldest first. A turn, message or part that did not change keeps its identity. */
  get turns(): readonly Turn[] {
    return this.#follower?.view?.turns ?? NO_TURNS;
  }

  /** @internal A conversation with no message may have none. */
  get head(): Head | undefined {
    return this.#follower?.view?.head;
  }

  /** @internal */
  get limits(): Limits {
    return this.#follower?.config.limits ?? DEFAULT_LIMITS;
  }

  /** @internal Why the chat cannot work as it is set up. */
  get failure(): Problem | undefined {
    return this.#misconfiguration ?? this.#follower?.failure;
  }

  /** @internal Why the server's copy of the conversation could not be had. `retry` asks again. */
  get unloaded(): Problem | undefined {
    return this.#follower?.unloaded;
  }

  /** @internal Stands for the endpoint and the user. */
  get scope(): string | undefined {
    return this.#follower?.link.scope;
  }

  /** @internal Starts the chat, or replaces its options. Equal options change nothing. It never throws: see `failure`. */
  setOptions(options: Partial<ChatOptions>): void {
    const { worker } = this.#options;
    const old = this.#follower;
    const oldProblem = this.#misconfiguration;
    const pinned = options.conversationId || undefined;
    this.#options = options;
    this.#misconfiguration = undefined;
    try {
      const config = toConfig(options);
      const scope = scopeOf(config.endpoint, options.user ?? '');
      const isSamePlace = old?.link.scope === scope && old.pinned === pinned && worker === options.worker;
      if (isSamePlace && old.config.protocol === config.protocol) {
        if (!isEqual(old.config, config)) old.config = config;
        return old.attendToTools();
      }
      this.#stopFollowing();
      this.#follower = new Follower(this.platform, scope, config, pinned, this.#followerOwner(scope));
    } catch (error) {
      this.#stopFollowing();
      this.#misconfiguration = toProblem(error);
      if (!isEqual(oldProblem, this.#misconfiguration)) this.#emitter.emit('error', this.#misconfiguration);
    }
    this.#changed();
  }

  /** @internal The stored conversations, latest first. */
  async conversations(): Promise<Head[]> {
    return this.follower.link.ask({ type: 'list' });
  }

  /** @internal Shows this conversation. It becomes the current one in every tab, unless `conversationId` is set. */
  async showConversation(conversationId: string): Promise<void> {
    const { follower } = this;
    if (follower.pinned) {
      this.setOptions({ ...this.#options, conversationId });
    } else {
      await follower.inOrder(async () => {
        await follower.link.ask({ type: 'select' }, conversationId);
        await follower.open();
      });
    }
    this.#runs?.close();
  }

  /** Every message of a stored conversation, with every version. */
  async exportConversation(conversationId: string): Promise<ExportedMessage[]> {
    return await exportConversation(this.follower, conversationId);
  }

  /** @internal A small value of the shown conversation that outlives the page, such as a draft. Erasing removes it. */
  recall(area: Area, name: string): string | undefined {
    const follower = this.#follower;
    return follower && recall(area, conversationKey(follower.link.scope, follower.conversationId) + name);
  }

  /** @internal */
  remember(area: Area, name: string, value: string | undefined): void {
    const follower = this.#follower;
    if (follower) remember(area, conversationKey(follower.link.scope, follower.conversationId) + name, value);
  }

  /** @internal Throws if the chat is not set up. */
  get follower(): Follower {
    if (this.#follower) return this.#follower;
    const message = this.#misconfiguration?.message ?? 'The chat is not connected. Add it to the page first.';
    throw new AgentChatError('config', message);
  }

  async #send(turnId: string, text: string, options: SendOptions = {}): Promise<string> {
    const { follower } = this;
    await follower.inOrder(async () => {
      const parts = await compose(text, options, follower);
      await follower.mutate({ type: 'send', turnId, parts });
    });
    return turnId;
  }

  #startRun(send: (turnId: string) => Promise<unknown>): Run {
    const turnId = newId();
    const cancel = (): Promise<void> => this.#mutate(() => ({ type: 'stop', turnId }));
    this.#runs ??= new Runs(
      () => this.turns,
      () => this.#updateListening(),
    );
    return this.#runs.start(turnId, () => send(turnId), cancel);
  }

  async #mutate(build: (turns: readonly Turn[]) => Mutation | undefined): Promise<void> {
    await this.follower.mutateInOrder(build);
  }

  /** @internal Erases what this browser has of one conversation, or of all, in every tab. */
  async erase(conversationId?: string): Promise<void> {
    const { follower } = this;
    await follower.inOrder(async () => {
      const { rev, unsaved } = follower.view?.head ?? {};
      const isKnown = !!rev && !unsaved;
      await follower.link.ask({ type: conversationId ? 'delete' : 'clear', isKnown }, conversationId);
      announceErasure(this.platform.openChannel, follower.link.scope, conversationId);
      follower.erased(conversationId);
    });
  }

  #followerOwner(scope: string): FollowerOwner {
    const emitter = this.#emitter;
    return {
      options: () => this.#options,
      isListening: () => this.#isListening,
      changed: () => {
        if (this.failure) protocolWatchers.add(this.#restart);
        this.#changed();
      },
      finished: (turn) => emitter.emit('message', toChatMessage(turn, turn.answer!)),
      events: (events) => {
        for (const event of events) {
          this.#runs?.push(event);
          emitter.emit('event', event);
        }
      },
      problem: (problem) => emitter.emit('error', problem),
      listChanged: () => emitter.emit('conversations', undefined),
      erased: (conversationId) => this.#erased(scope, conversationId),
    };
  }

  #changed(): void {
    // After the events of the same commit, which end a run with its wire payload.
    if (this.#runs?.size) queueMicrotask(() => this.#runs!.endMissed());
    this.#emitter.emit('change', undefined);
  }

  #erased(scope: string, conversationId?: string): void {
    forget(conversationId ? conversationKey(scope, conversationId) : scope);
    // By now the chat may show another user's conversation.
    if (this.scope && this.scope !== scope) return;
    if (!conversationId || conversationId === this.conversationId) this.#runs?.close();
    this.#emitter.emit('erased', conversationId);
  }

  /** The engine sends events with their wire payloads only while somebody wants them. */
  #updateListening(): void {
    const isListening = !!this.#runs?.size || this.#emitter.has('event');
    if (isListening === this.#isListening) return;
    this.#isListening = isListening;
    this.#follower?.announceListening();
  }

  #throwFailure(): void {
    const { failure } = this;
    if (failure) throw new AgentChatError(failure.code, failure.message);
  }

  #stopFollowing(): void {
    protocolWatchers.delete(this.#restart);
    this.#follower?.close();
    this.#follower = undefined;
  }

  readonly #restart = (): void => {
    this.#stopFollowing();
    this.setOptions(this.#options);
  };
}

/** The list loads on first use. It is that of the user at the time of the call. */
async function listOf(chat: Chat): Promise<ConversationList> {
  const { follower } = chat;
  const { ConversationList } = await import('./conversations/list.js');
  return new ConversationList(chat, follower);
}
