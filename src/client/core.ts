import { scopeOf } from '../engine/wire/scopes.js';
import type { Head } from '../engine/wire/view.js';
import { DEFAULT_LIMITS, type Config, type Limits } from '../model/config.js';
import { newId, type Turn } from '../model/conversation.js';
import { defined, isEqual } from '../model/json.js';
import { AgentChatError, toProblem, type Problem } from '../model/problem.js';
import { protocolWatchers } from './custom-protocols.js';
import { Emitter } from './emitter.js';
import type { ChatEvents } from './events.js';
import { announceErasure } from './follower/erasure.js';
import { Follower, type FollowerOwner } from './follower/follower.js';
import { expireTexts } from './kept/expiry.js';
import type { Place } from './kept/place.js';
import { findUnstarted, markUnstarted, noteWriting, unmarkUnstarted } from './kept/whereabouts.js';
import { conversationKey, forget, recall, remember, type Area } from './memory.js';
import { toChatMessage } from './messages.js';
import { applyAssets } from './options/assets.js';
import { toConfig, type ChatOptions } from './options/index.js';
import type { Platform } from './platform.js';
import { Runs } from './run.js';
import type { SiteLabels } from './site-tools/labels.js';

interface CoreEvents extends ChatEvents {
  /** This conversation, or with no id every one, was erased, here or in another tab. */
  erased: string | undefined;
}

const NO_TURNS: readonly Turn[] = [];

/** The state behind a `Chat`: its options, and the follower that they call for. Views read it, and programs do not. */
export class ChatCore {
  options: Partial<ChatOptions> = {};
  /** There is none until the options are usable, and none after `close`. */
  currentFollower?: Follower;
  /** The words of the view's language, for what site tools store for the visitor. */
  labels?: () => Partial<SiteLabels>;
  readonly runs = new Runs(
    () => this.turns,
    () => this.#updateListening(),
  );
  #misconfiguration?: Problem;
  #isListening = false;
  /** What `nextConversationId` last gave. */
  #newestId?: string;
  readonly #emitter = new Emitter<CoreEvents>();

  constructor(readonly platform: Platform) {}

  /** Throws if the chat is not set up. */
  get follower(): Follower {
    if (this.currentFollower) return this.currentFollower;
    const message = this.#misconfiguration?.message ?? 'The chat is not connected. Add it to the page first.';
    throw new AgentChatError('config', message);
  }

  /** The loaded turns, oldest first. A turn, message or part that did not change keeps its identity. */
  get turns(): readonly Turn[] {
    return this.currentFollower?.view?.turns ?? NO_TURNS;
  }

  /** A conversation with no message may have none. */
  get head(): Head | undefined {
    return this.currentFollower?.view?.head;
  }

  get conversationId(): string | undefined {
    return this.options.conversationId ?? this.head?.id;
  }

  get limits(): Limits {
    return this.currentFollower?.config.limits ?? DEFAULT_LIMITS;
  }

  /** Why the chat cannot work as it is set up. */
  get failure(): Problem | undefined {
    return this.#misconfiguration ?? this.currentFollower?.replica.failure;
  }

  /** Why the server's copy of the conversation could not be had. `Chat.retry` asks again. */
  get unloaded(): Problem | undefined {
    return this.currentFollower?.replica.unloaded;
  }

  /** Stands for the endpoint and the user. */
  get scope(): string | undefined {
    return this.currentFollower?.link.scope;
  }

  /** The conversation that is shown, as the place of what is typed in it. */
  get place(): Place | undefined {
    const follower = this.currentFollower;
    return follower && { scope: follower.link.scope, conversationId: follower.conversationId ?? '' };
  }

  /** Returns the way to stop listening. */
  on<Type extends keyof CoreEvents>(type: Type, listener: (value: CoreEvents[Type]) => void): () => void {
    const stopListening = this.#emitter.on(type, listener);
    this.#updateListening();
    this.#updateOutcomes();
    return () => {
      stopListening();
      this.#updateListening();
      this.#updateOutcomes();
    };
  }

  report(problem: Problem): void {
    this.#emitter.emit('error', problem);
  }

  /** Starts the chat, or replaces its options. Equal options change nothing. It never throws: see `failure`. */
  setOptions(options: Partial<ChatOptions>): void {
    const { worker } = this.options;
    const old = this.currentFollower;
    const oldProblem = this.#misconfiguration;
    const pinned = options.conversationId || undefined;
    this.options = options;
    this.#misconfiguration = undefined;
    try {
      const config = this.#withOutcomes(toConfig(options));
      applyAssets(options.assets);
      const scope = scopeOf(config.endpoint, options.user ?? '');
      const isSamePlace = old?.link.scope === scope && old.pinned === pinned && worker === options.worker;
      if (isSamePlace && old.config.protocol === config.protocol) return old.reconfigure(config);
      this.#stopFollowing();
      expireTexts(config.endpoint, options.keepDays);
      this.currentFollower = new Follower(this.platform, scope, config, pinned, this.#followerOwner(scope), old);
    } catch (error) {
      this.#stopFollowing();
      this.#misconfiguration = toProblem(error);
      if (!isEqual(oldProblem, this.#misconfiguration)) this.report(this.#misconfiguration);
    }
    this.#changed();
  }

  /** Replaces the tools or the context. Unlike `setOptions`, it does not start a chat that was closed. */
  offer(changes: Pick<ChatOptions, 'tools' | 'siteTools' | 'context'>): void {
    this.options = { ...this.options, ...changes };
    this.currentFollower?.tools.attend();
  }

  /** The stored conversations, latest first. */
  async conversations(): Promise<Head[]> {
    return this.follower.link.ask({ type: 'list' });
  }

  /** The id for a new conversation. One that was left with a draft and no message is taken up again. */
  nextConversationId(): string {
    this.#markIfUnstarted();
    this.#newestId = findUnstarted(this.follower.link.scope) ?? newId();
    return this.#newestId;
  }

  /** Shows this conversation. It becomes the current one in every tab, unless `conversationId` is set. */
  async showConversation(conversationId: string): Promise<void> {
    const { pinned, commands, link, replica } = this.follower;
    this.#markIfUnstarted();
    unmarkUnstarted({ scope: link.scope, conversationId });
    noteWriting(link.scope, undefined);
    if (pinned) {
      this.setOptions({ ...this.options, conversationId });
    } else {
      await commands.inOrder(async () => {
        await link.ask({ type: 'select' }, conversationId);
        await replica.open();
      });
    }
    this.runs.closeStored();
  }

  /** Erases what this browser has of one conversation, or of all, in every tab. */
  async erase(conversationId?: string): Promise<void> {
    const { follower } = this;
    await follower.commands.inOrder(async () => {
      const { rev, unsaved } = follower.view?.head ?? {};
      const isKnown = !!rev && !unsaved;
      await follower.link.ask({ type: conversationId ? 'delete' : 'clear', isKnown }, conversationId);
      announceErasure(this.platform.openChannel, follower.link.scope, conversationId);
      follower.erased(conversationId);
    });
  }

  /** A small value of the shown conversation that outlives the page, such as a rating. Erasing removes it. */
  recall(area: Area, name: string): string | undefined {
    const follower = this.currentFollower;
    return follower && recall(area, conversationKey(follower.link.scope, follower.conversationId) + name);
  }

  remember(area: Area, name: string, value: string | undefined): void {
    const follower = this.currentFollower;
    if (follower) remember(area, conversationKey(follower.link.scope, follower.conversationId) + name, value);
  }

  close(): void {
    this.runs.close();
    this.#stopFollowing();
  }

  #markIfUnstarted(): void {
    const { place, turns, head, options } = this;
    if (!place?.conversationId || turns.length || head?.behind) return;
    // A host that names a conversation has its own way back to it.
    if (options.conversationId && options.conversationId !== this.#newestId) return;
    markUnstarted(place);
  }

  #followerOwner(scope: string): FollowerOwner {
    const emitter = this.#emitter;
    return {
      options: () => this.options,
      labels: () => this.labels?.(),
      isListening: () => this.#isListening,
      changed: () => {
        if (this.failure) protocolWatchers.add(this.#restart);
        this.#changed();
      },
      finished: (turn) => emitter.emit('message', toChatMessage(turn, turn.answer!)),
      events: (events) => {
        for (const event of events) {
          this.runs.push(event);
          emitter.emit('event', event);
        }
      },
      outcome: (outcome) => emitter.emit('outcome', outcome),
      problem: (problem) => this.report(problem),
      listChanged: () => emitter.emit('conversations', undefined),
      erased: (conversationId) => this.#erased(scope, conversationId),
    };
  }

  #changed(): void {
    // After the events of the same commit, which end a run with its wire payload.
    if (this.runs.size) queueMicrotask(() => this.runs.endMissed());
    this.#emitter.emit('change', undefined);
  }

  #erased(scope: string, conversationId?: string): void {
    forget(conversationId ? conversationKey(scope, conversationId) : scope);
    // By now the chat may show another user's conversation.
    if (this.scope && this.scope !== scope) return;
    if (!conversationId || conversationId === this.conversationId) this.runs.closeStored();
    this.#emitter.emit('erased', conversationId);
  }

  /** The engine sends events with their wire payloads only while somebody wants them. */
  #updateListening(): void {
    const isListening = !!this.runs.size || this.#emitter.has('event');
    if (isListening === this.#isListening) return;
    this.#isListening = isListening;
    this.currentFollower?.announceListening();
  }

  /** Runs are measured only while somebody listens, since nothing else would take their outcomes out of the store. */
  #withOutcomes(config: Config): Config {
    return defined({ ...config, wantsOutcomes: this.#emitter.has('outcome') || undefined });
  }

  #updateOutcomes(): void {
    const follower = this.currentFollower;
    const isWanted = this.#emitter.has('outcome');
    if (!follower || isWanted === !!follower.config.wantsOutcomes) return;
    follower.reconfigure(this.#withOutcomes(follower.config));
    // Opening tells of those that earlier pages have left.
    if (isWanted) void follower.replica.open();
  }

  #stopFollowing(): void {
    protocolWatchers.delete(this.#restart);
    this.currentFollower?.close();
    this.currentFollower = undefined;
  }

  readonly #restart = (): void => {
    this.#stopFollowing();
    this.setOptions(this.options);
  };
}
