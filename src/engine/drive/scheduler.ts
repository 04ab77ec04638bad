import type { Config } from '../../model/config.js';
import { activeTurn, isLive, type Action, type LiveTurn, type Turn } from '../../model/conversation.js';
import { isWithdrawable } from '../../model/turn-state.js';
import { Look } from '../catch-up/look.js';
import { Credentials } from '../net/credentials.js';
import { Http } from '../net/http.js';
import { transportOn } from '../net/transports.js';
import type { Journal } from '../store/journal.js';
import type { Frames } from '../stream/frames.js';
import { dueActions, nextTurn } from '../turn/outbox.js';
import { isSending, type Command, type CommandOf, type Mutation } from '../wire/commands.js';
import type { Environment } from '../wire/environment.js';
import type { Peers } from '../wire/peers.js';
import type { Head } from '../wire/view.js';
import { ActionDelivery } from './action-delivery.js';
import { carryOut } from './commands.js';
import { Conversation, type Scheduling } from './conversation.js';
import type { Shared } from './delivery.js';
import { loadHistory } from './loading.js';
import { needsWatching, watchPages } from './page-watch.js';
import { TurnDelivery, type HandedStream } from './turn-delivery.js';

/**
 * Takes one conversation's commands, and starts a delivery for each thing in its outbox. It lasts as long as there is
 * work, and the engine holds the conversation's lock meanwhile.
 *
 * After a worker's restart, a page's ping or Background Sync makes a new scheduler for the stored turns.
 * `startDueWork` takes them up, and turn/next.ts says what `due` means in each state.
 */
export class Scheduler implements Scheduling {
  onClose?: () => void;
  readonly #lifetime = new AbortController();
  readonly #conversation: Conversation;
  readonly #credentials: Credentials;
  readonly #shared: Shared;
  /** One turn runs at a time. Actions go beside it. */
  #running?: TurnDelivery;
  readonly #actions = new Set<ActionDelivery>();
  #isLoading = false;
  #isWatchingPages = false;
  #look?: Look;
  /** How many tasks are under way. The last to end closes the scheduler. */
  #tasks = 0;

  constructor(
    env: Environment,
    peers: Peers,
    readonly journal: Journal,
  ) {
    this.#conversation = new Conversation(env, peers, journal, this);
    const owner = {
      conversationId: journal.head.id,
      isShared: () => journal.head.pinned === false,
      isDisplaced: () => journal.head.held === 'user',
    };
    this.#credentials = new Credentials(peers, owner, this.#lifetime.signal);
    const http = new Http(env, this.#credentials);
    this.#shared = {
      conversation: this.#conversation,
      http,
      transport: transportOn(env, http, this.#credentials),
      signal: this.#lifetime.signal,
      isDeliveringTurn: () => !!this.#running,
    };
    journal.onSuperseded = () => this.close();
  }

  get isClosed(): boolean {
    return this.#lifetime.signal.aborted;
  }

  /** Resolves once the command's effect is stored. */
  async command(command: Command<Mutation>): Promise<Head> {
    const { journal } = this;
    this.#tasks++;
    try {
      const isEmpty = !journal.head.rev && !journal.turns.length;
      if (command.isKnown && isEmpty) return journal.told;
      // The host may have other headers by now.
      if ('turnId' in command) this.#credentials.renew(command.client);
      const isAboutTurn = 'turnId' in command && !isSending(command);
      if (isAboutTurn && !journal.find(command.turnId)) await journal.loadAll();
      if (command.type === 'retry') this.#retryIfStalled(command);
      const reading = carryOut(this.#conversation, command);
      if (reading) await reading;
      if (isSending(command)) this.hurryIfOffline();
      if (command.type === 'catch-up') this.#look?.askedAgain(command.config);
      if (command.type === 'catch-up' || (isSending(command) && command.catchesUp)) this.#catchUp(command.config);
      // Work that is held ends at its next step.
      if (command.type === 'hold') this.hurry();
      // A claim that a power cut undid would let the tool run again.
      const mayClaim = command.type === 'tool' || command.type === 'note';
      const head = await (mayClaim ? journal.commitDurably() : journal.flush());
      if (head.busy && head.unsent) this.#conversation.env.hasUnsent?.();
      return head;
    } finally {
      this.#taskEnded();
    }
  }

  /** Starts whatever work is due, or closes the scheduler if there is none. */
  startDueWork(): void {
    if (this.isClosed) return;
    const { journal } = this;
    const turns = journal.head.held ? [] : journal.turns;
    const next = this.#running || this.#isLoading ? undefined : nextTurn(turns);
    if (next) this.#startTurn(next);
    else if (nextTurn(turns)) this.#look?.hurry();
    for (const turn of turns) {
      for (const action of dueActions(turn)) this.#startAction(turn, action);
    }
    this.#watchPages(activeTurn(turns));
    if (!this.#tasks) void this.#closeOnceStored();
  }

  abortDelivery(turn: Turn): void {
    if (this.#running?.turn === turn) this.#running.abort();
  }

  /** Fetches a conversation that is new here or behind the server's, and joins its run if it has one. */
  load(config: Config, pinned: boolean): void {
    const { journal } = this;
    if (this.#isLoading || this.#running || (journal.turns.length && !journal.head.behind)) return;
    journal.setHead({ pinned });
    this.#load(loadHistory(this.#conversation, this.#shared.http, config, this.#lifetime.signal));
  }

  /** Stays open during a move to another user, whose options the requests go with from now on. */
  async moveWith<Result>(config: Config, move: () => Promise<Result>): Promise<Result> {
    const { journal } = this;
    this.#tasks++;
    try {
      for (const turn of journal.turns) {
        if (!turn.run) continue;
        const { protocol, offer } = turn.run.config;
        journal.change(turn, [{ op: 'run', values: { config: { ...config, protocol, offer } } }]);
      }
      journal.setHead({ held: undefined });
      return await move();
    } finally {
      this.#taskEnded();
    }
  }

  /** The conversation has moved, and these are its pages. */
  moveTo(peers: Peers): void {
    this.#conversation.peers = peers;
    this.#credentials.moveTo(peers, this.journal.head.id);
  }

  /** Cuts all waits short. */
  hurry(): void {
    this.#running?.hurry();
    for (const delivery of this.#actions) delivery.hurry();
  }

  hurryIfOffline(): void {
    if (this.journal.head.phase === 'offline') this.hurry();
  }

  /** Drops all work at once, and lets go of the lock. What is stored stays as it is. */
  close(): void {
    if (this.isClosed) return;
    this.#lifetime.abort();
    this.onClose?.();
  }

  /** Retry does nothing to any other running turn, so a second press does no harm. */
  #retryIfStalled({ id, turnId, config }: CommandOf<'retry'>): void {
    const { journal } = this;
    const turn = this.#running?.turn;
    if (turn?.id !== turnId || journal.head.phase !== 'stalled') return;
    const effects = this.#conversation.dispatch(turn, { type: 'retry-stalled', config, commandId: id });
    if (effects.length) journal.setHead({ phase: 'reconnecting' });
  }

  #catchUp(config: Config): void {
    const { head, turns } = this.journal;
    const mayBeOnServer = head.pinned || !turns.every(isWithdrawable);
    // While a request of its own is under way, this browser's copy is the latest.
    const isUnderWay =
      !!this.#running || turns.some((turn) => isLive(turn) && turn.run.step !== 'paused' && !isWithdrawable(turn));
    if (!mayBeOnServer || isUnderWay || this.#isLoading || head.held || !this.#conversation.peers.isOnline) return;
    this.#look = new Look(this.#conversation, this.#lifetime.signal);
    this.#load(this.#look.run(this.#shared.http, config));
  }

  /** No turn starts until the history is in. */
  #load(loading: Promise<Frames | undefined>): void {
    this.#isLoading = true;
    this.#start(() => loading.then((frames) => this.#follow(frames)).finally(() => this.#loaded()));
  }

  #loaded(): void {
    const next = this.#look?.next;
    this.#look = undefined;
    this.#isLoading = false;
    if (next && !this.isClosed) this.#catchUp(next);
  }

  /** The stream that brought a history may go on with a run. */
  #follow(frames: Frames | undefined): void {
    const turn = activeTurn(this.journal.turns);
    if (frames && turn?.run.step === 'open') this.#startTurn(turn, { frames, isResumed: true });
    else frames?.cancel();
  }

  #startTurn(turn: LiveTurn, stream?: HandedStream): void {
    const delivery = new TurnDelivery(this.#shared, turn, stream);
    this.#running = delivery;
    this.#start(() =>
      delivery.run().finally(() => {
        delivery.release();
        this.#running = undefined;
      }),
    );
  }

  #watchPages(turn: LiveTurn | undefined): void {
    if (this.#isWatchingPages || !turn || !needsWatching(turn)) return;
    this.#isWatchingPages = true;
    const { signal } = this.#lifetime;
    this.#start(() => watchPages(this.#conversation, turn, signal).finally(() => (this.#isWatchingPages = false)));
  }

  #startAction(turn: Turn, action: Action): void {
    if ([...this.#actions].some((delivery) => delivery.action === action)) return;
    const delivery = new ActionDelivery(this.#shared, turn, action, (frames) => this.#decided(turn, frames));
    this.#actions.add(delivery);
    this.#start(() => delivery.run().finally(() => this.#actions.delete(delivery)));
  }

  /** A decision has arrived. `frames` is the stream that came in reply, which goes on with the answer. */
  #decided(turn: Turn, frames?: Frames): void {
    if (frames) this.#conversation.dispatch(turn, { type: 'continued' });
    if (isLive(turn) && this.#running?.turn === turn) this.#running.decided(frames);
    else if (isLive(turn) && !this.#running && frames) this.#startTurn(turn, { frames, isResumed: false });
    else frames?.cancel();
  }

  #start(task: () => Promise<void>): void {
    this.#tasks++;
    // A task reports its own failures, and rejects only when no page gives headers.
    void task()
      .catch(() => this.#holdForHeaders())
      .then(() => this.#taskEnded());
  }

  /** No page gives headers, so the work stays in the outbox. Beside a stream that is being read, it starts again instead. */
  #holdForHeaders(): void {
    const { journal } = this;
    if (!this.#running && !this.isClosed) journal.setHead({ held: journal.head.held ?? 'headers' });
  }

  #taskEnded(): void {
    this.#tasks--;
    this.startDueWork();
  }

  async #closeOnceStored(): Promise<void> {
    // A flush rejects only once the scheduler is closed.
    await this.journal.flush().catch(() => undefined);
    if (!this.#tasks) this.close();
  }
}
