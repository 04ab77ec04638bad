import type { Capabilities, Decision, Head, Mutation } from '../engine/messages.js';
import { findPart } from '../model/change.js';
import { DEFAULT_LIMITS, type Limits } from '../model/config.js';
import { activeTurn, isLive, newId, type Message, type Turn } from '../model/conversation.js';
import type { RunEvent } from '../model/events.js';
import { isEqual } from '../model/json.js';
import { AgentChatError, toProblem, type Problem } from '../model/problem.js';
import { compose, type SendOptions } from './compose.js';
import { protocolWatchers } from './custom-protocols.js';
import { Follower, type FollowerHost } from './follower.js';
import type { RunsIn } from './homes.js';
import { forget, recall, remember, type Area } from './memory.js';
import { toConfig, type ChatOptions } from './options.js';
import { messagesOf, statusOf, type ChatMessage, type ChatStatus } from './view.js';

/** What a client tells its owner. None of these may throw. */
export interface ClientListener {
  /** Any of the client's getters may give something new. It can come 30 times a second. */
  change(): void;
  /** An answer became `done` or `stopped` while this client watched. */
  finished(message: Message): void;
  /** Only while `listening`. */
  events(events: RunEvent[]): void;
  problem(problem: Problem): void;
  /** `conversations()` may give something new. */
  listChanged?(): void;
  /** This conversation, or with no id every one, was erased, here or in another tab. */
  erased?(conversationId?: string): void;
}

const OLDER_TURNS = 20;

/** One durable conversation, as the element and the headless API use it. */
export class Client {
  #options: Partial<ChatOptions> = {};
  #follower?: Follower;
  #misconfiguration?: Problem;
  #isListening = false;
  #messages?: [readonly Turn[], ChatMessage[]];
  readonly #listener: ClientListener;
  readonly #restart = (): void => {
    this.close();
    this.configure(this.#options);
  };

  constructor(listener: ClientListener) {
    this.#listener = listener;
  }

  /** Starts the client, or changes its options. Equal options change nothing. It never throws: see `failure`. */
  configure(options: Partial<ChatOptions>): void {
    const { worker } = this.#options;
    const old = this.#follower;
    const oldProblem = this.#misconfiguration;
    const pinned = options.conversationId || undefined;
    this.#options = options;
    this.#misconfiguration = undefined;
    try {
      const config = toConfig(options);
      const scope = JSON.stringify([config.endpoint, options.user ?? '']);
      const isSamePlace = old?.link.scope === scope && old.pinned === pinned && worker === options.worker;
      if (isSamePlace && old.config.protocol === config.protocol) {
        if (!isEqual(old.config, config)) old.config = config;
        return;
      }
      this.close();
      this.#follower = new Follower(scope, config, pinned, this.#followerHost(scope));
    } catch (error) {
      this.close();
      this.#misconfiguration = toProblem(error);
      if (!isEqual(oldProblem, this.#misconfiguration)) this.#listener.problem(this.#misconfiguration);
    }
    this.#listener.change();
  }

  /** Lets go of everything. A run goes on without this client. `configure` starts it again. */
  close(): void {
    protocolWatchers.delete(this.#restart);
    this.#follower?.close();
    this.#follower = undefined;
  }

  /** The loaded turns, oldest first. A turn, message or part that did not change keeps its identity. */
  get turns(): readonly Turn[] {
    return this.#follower?.view?.turns ?? NO_TURNS;
  }

  get messages(): ChatMessage[] {
    const { turns } = this;
    if (this.#messages?.[0] !== turns) this.#messages = [turns, messagesOf(turns)];
    return this.#messages[1];
  }

  get status(): ChatStatus {
    return statusOf(this.#follower?.view);
  }

  /** Has `phase` (which can be `stalled`), `title` and `unsaved`. A conversation with no message may have none. */
  get head(): Head | undefined {
    return this.#follower?.view?.head;
  }

  get hasOlder(): boolean {
    return !!this.#follower?.view?.hasOlder;
  }

  /** Known once the stored conversation has been read. */
  get capabilities(): Capabilities | undefined {
    return this.#follower?.capabilities;
  }

  get limits(): Limits {
    return this.#follower?.config.limits ?? DEFAULT_LIMITS;
  }

  /** Why the chat cannot work as it is set up. */
  get failure(): Problem | undefined {
    return this.#misconfiguration ?? this.#follower?.failure;
  }

  get runsIn(): RunsIn | undefined {
    return this.#follower?.link.runsIn;
  }

  /** Whether the engine should send events with their wire payloads. */
  get listening(): boolean {
    return this.#isListening;
  }

  set listening(value: boolean) {
    if (value === this.#isListening) return;
    this.#isListening = value;
    this.#follower?.announceListening();
  }

  /** @internal Throws if the client is not set up. */
  get follower(): Follower {
    if (this.#follower) return this.#follower;
    const message = this.#misconfiguration?.message ?? 'The chat is not connected. Add it to the page first.';
    throw new AgentChatError('config', message);
  }

  /** Resolves with the message's id once it is stored. */
  async send(text: string, options: SendOptions = {}, turnId = newId()): Promise<string> {
    const { follower } = this;
    await follower.inOrder(async () => {
      await follower.mutate({ type: 'send', turnId, parts: await compose(text, options, follower.config.limits) });
    });
    return turnId;
  }

  /** Stops this turn, or else the one that is running or next to be sent. */
  stop(turnId?: string): Promise<void> {
    return this.#mutate((turns) => {
      turnId ??= activeTurn(turns)?.id;
      return turnId ? { type: 'stop', turnId } : undefined;
    });
  }

  /** Tries this turn again, or else the latest that ended badly. While reconnecting or offline, it cuts the wait short. */
  retry(turnId?: string): Promise<void> {
    this.#follower?.hurry();
    return this.#mutate((turns) => {
      if (!turns.some(isLive)) turnId ??= turns.findLast((turn) => turn.run?.halted)?.id;
      return turnId ? { type: 'retry', turnId } : undefined;
    });
  }

  /** Asks for another answer to the last message, if `capabilities.regenerate`. */
  regenerate(turnId: string): Promise<void> {
    return this.#mutate(() => ({ type: 'regenerate', turnId }));
  }

  /** Removes a message that has not reached the server. Rejects if it may have. */
  withdraw(turnId: string): Promise<void> {
    return this.#mutate(() => ({ type: 'withdraw', turnId }));
  }

  /** Settles an approval or a question. The first decision counts, whichever tab makes it. */
  decide(partId: string, decision: Decision): Promise<void> {
    return this.#mutate((turns) => {
      const { id: turnId, answer } = ownerOf(turns, partId);
      return { type: 'decide', turnId, partId, decision, isAgain: 'error' in findPart(answer!.parts, partId)! };
    });
  }

  /** Cancels one running call, if `capabilities.cancelCalls`. */
  cancelCall(callId: string): Promise<void> {
    return this.#mutate((turns) => ({ type: 'cancel-call', turnId: ownerOf(turns, callId).id, callId }));
  }

  async loadOlder(count = OLDER_TURNS): Promise<void> {
    await this.follower.loadOlder(count);
  }

  /** The stored conversations, latest first. */
  async conversations(): Promise<Head[]> {
    return this.follower.link.ask({ type: 'list' });
  }

  /**
   * Shows this conversation, or a new one, and resolves with its id. It becomes the current one in every tab,
   * unless `conversationId` is set: the owner must then take the id over into its options.
   */
  async select(conversationId = newId()): Promise<string> {
    const { follower } = this;
    if (follower.pinned) this.configure({ ...this.#options, conversationId });
    else {
      await follower.inOrder(async () => {
        await follower.link.ask({ type: 'select' }, conversationId);
        await follower.open();
      });
    }
    return conversationId;
  }

  async rename(conversationId: string, title: string): Promise<void> {
    await this.follower.link.ask({ type: 'rename', title }, conversationId);
  }

  /** Every message of a stored conversation. */
  async export(conversationId: string): Promise<ChatMessage[]> {
    const { turns } = await this.follower.link.ask(
      { type: 'older', before: Infinity, count: Infinity },
      conversationId,
    );
    return messagesOf(turns);
  }

  /** Erases one conversation, or with no id all that is stored for this endpoint and user, in every tab. */
  async erase(conversationId?: string): Promise<void> {
    const { follower } = this;
    await follower.inOrder(async () => {
      const { rev, unsaved } = follower.view?.head ?? {};
      await follower.link.ask(
        { type: conversationId ? 'delete' : 'clear', isKnown: !!rev && !unsaved },
        conversationId,
      );
      follower.erased(conversationId);
    });
  }

  /** A small value of the shown conversation that outlives the page, such as a draft. Erasing removes it too. */
  recall(area: Area, name: string): string | undefined {
    return this.#follower && recall(area, this.#memoryKey(this.#follower.conversationId) + name);
  }

  remember(area: Area, name: string, value: string | undefined): void {
    if (this.#follower) remember(area, this.#memoryKey(this.#follower.conversationId) + name, value);
  }

  #memoryKey(conversationId = '', scope = this.#follower?.link.scope): string {
    return `${scope}${JSON.stringify(conversationId)}`;
  }

  async #mutate(build: (turns: readonly Turn[]) => Mutation | undefined): Promise<void> {
    const { follower } = this;
    await follower.inOrder(async () => {
      await follower.opened();
      const body = build(follower.view?.turns ?? NO_TURNS);
      if (body) await follower.mutate(body);
    });
  }

  #followerHost(scope: string): FollowerHost {
    const listener = this.#listener;
    return {
      options: () => this.#options,
      isListening: () => this.#isListening,
      changed: () => {
        if (this.failure) protocolWatchers.add(this.#restart);
        listener.change();
      },
      finished: (message) => listener.finished(message),
      events: (events) => this.#isListening && events.length && listener.events(events),
      problem: (problem) => listener.problem(problem),
      listChanged: () => listener.listChanged?.(),
      erased: (conversationId) => {
        // By now the client may be closed, or show another user's chat.
        forget(conversationId ? this.#memoryKey(conversationId, scope) : scope);
        if (scope === (this.#follower?.link.scope ?? scope)) listener.erased?.(conversationId);
      },
    };
  }
}

const NO_TURNS: readonly Turn[] = [];

function ownerOf(turns: readonly Turn[], partId: string): Turn {
  const turn = turns.findLast(({ answer }) => findPart(answer?.parts, partId));
  if (turn) return turn;
  throw new AgentChatError(
    'config',
    `No part has the id "${partId}". Pass the id of a part from messages or an event.`,
  );
}
