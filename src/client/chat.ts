import { isFinal, lastMessage, newId } from '../model/conversation.js';
import type { RunEvent } from '../model/events.js';
import type { Json, JsonObject } from '../model/json.js';
import { AgentChatError, type Problem } from '../model/problem.js';
import type { CancelTarget } from '../protocols/protocol.js';
import { Client } from './client.js';
import type { SendOptions } from './compose.js';
import type { RunsIn } from './homes.js';
import type { ChatOptions } from './options.js';
import { EventQueue, type Run } from './run.js';
import { toChatMessage, type ChatMessage, type ChatStatus } from './view.js';

/** What `Chat.on` can listen to, and what each listener is given. */
export interface ChatEvents {
  /** `messages`, `status` or `runsIn` may have changed. */
  change: undefined;
  /** An answer is done or stopped. */
  message: ChatMessage;
  /** Each event of any run in the conversation, whichever page started it. */
  event: RunEvent;
  error: Problem;
}

/** A durable conversation with no interface. It shares its storage and its connection with `<agent-chat>`. */
export class Chat {
  #options: ChatOptions;
  readonly #runs = new Map<string, EventQueue>();
  readonly #listeners: { [Type in keyof ChatEvents]: Set<(value: ChatEvents[Type]) => void> } = {
    change: new Set(),
    message: new Set(),
    event: new Set(),
    error: new Set(),
  };
  readonly #client = new Client({
    change: () => {
      // After the events of the same commit, which end a run with its wire payload.
      queueMicrotask(() => this.#endMissedRuns());
      this.#tell('change', undefined);
    },
    finished: (message) => this.#tell('message', toChatMessage(message)),
    problem: (problem) => this.#tell('error', problem),
    erased: (id) => (id && id !== this.conversationId) || this.#closeRuns(),
    events: (events) => {
      for (const event of events) {
        this.#runs.get(event.messageId)?.push(event);
        this.#tell('event', event);
      }
    },
  });

  /** Throws an `AgentChatError` if the options are not usable. */
  constructor(options: ChatOptions) {
    this.#client.configure((this.#options = { ...options }));
    const { failure } = this.#client;
    if (failure) throw new AgentChatError(failure.code, failure.message);
  }

  /** Resolves once the stored conversation is in `messages`. Rejects if the chat cannot work as it is set up. */
  async ready(): Promise<void> {
    await this.#client.follower.opened();
    const { failure } = this.#client;
    if (failure) throw new AgentChatError(failure.code, failure.message);
  }

  /** The loaded messages, oldest first. */
  get messages(): ChatMessage[] {
    return this.#client.messages;
  }

  get status(): ChatStatus {
    return this.#client.status;
  }

  /** Where the engine runs, once that is known. */
  get runsIn(): RunsIn | undefined {
    return this.#client.runsIn;
  }

  /** Known from the first message on. */
  get conversationId(): string | undefined {
    return this.#options.conversationId ?? this.#client.head?.id;
  }

  /** Returns the way to stop listening. */
  on<Type extends keyof ChatEvents>(type: Type, listener: (value: ChatEvents[Type]) => void): () => void {
    this.#listeners[type].add(listener);
    this.#updateListening();
    return () => {
      this.#listeners[type].delete(listener);
      this.#updateListening();
    };
  }

  /** Resolves with the message's id once it is stored. */
  send(text: string, options?: SendOptions): Promise<string> {
    return this.#client.send(text, options);
  }

  /** Sends a message and gives its run. If the message cannot be stored, iterating throws. */
  run(text: string, options?: SendOptions): Run {
    return this.#start((id) => this.#client.send(text, options, id));
  }

  /** Runs one tool or sub-agent by its own URL, where the protocol can. `input` is the body of the request. */
  runDirect(url: string, input: Record<string, unknown>, options: { idempotencyKey?: string } = {}): Run {
    return this.#start(async (turnId) => {
      const { follower } = this.#client;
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
    return this.#client.stop();
  }

  /** Tries again what last failed or was interrupted. While reconnecting or offline, it cuts the wait short. */
  retry(): Promise<void> {
    return this.#client.retry();
  }

  /** Approves the approval part that has this id. */
  approve(id: string, reason?: string): Promise<void> {
    return this.#client.decide(id, { approved: true, reason });
  }

  /** Denies the approval part that has this id. */
  deny(id: string, reason?: string): Promise<void> {
    return this.#client.decide(id, { approved: false, reason });
  }

  /** Answers the question part that has this id. */
  answer(id: string, answer: string): Promise<void> {
    return this.#client.decide(id, { answer });
  }

  /** Cancels the tool or agent part that has this id, and leaves the run going. It goes through the outbox. */
  cancelCall(id: string): Promise<void> {
    return this.#client.cancelCall(id);
  }

  /** Asks the server to cancel work by its own ids, whoever started it, and resolves with the reply. */
  async cancel(target: CancelTarget): Promise<Json> {
    await this.ready();
    return this.#client.follower.link.ask({ type: 'cancel', target }, this.conversationId);
  }

  /** The ids of the calls that the server is running for this user. */
  async activeCalls(): Promise<string[]> {
    return this.#client.follower.link.ask({ type: 'active-calls' }, this.conversationId);
  }

  /** Adds earlier messages to `messages`, and resolves with whether there are more. */
  async loadOlder(): Promise<boolean> {
    await this.ready();
    await this.#client.loadOlder();
    return this.#client.hasOlder;
  }

  /** Starts an empty conversation, and resolves with its id. A run in the old one goes on, but is no longer iterated. */
  async newConversation(): Promise<string> {
    const conversationId = await this.#client.select();
    if (this.#options.conversationId) this.#options = { ...this.#options, conversationId };
    this.#closeRuns();
    return conversationId;
  }

  /** Resolves once all that is stored for this endpoint and user is gone, in every tab. */
  clear(): Promise<void> {
    return this.#client.erase();
  }

  /** Lets go of the conversation. A run goes on without this object. */
  close(): void {
    this.#closeRuns();
    this.#client.close();
  }

  #start(send: (id: string) => Promise<unknown>): Run {
    const id = newId();
    const queue = new EventQueue(() => {
      this.#runs.delete(id);
      this.#updateListening();
    });
    this.#runs.set(id, queue);
    this.#updateListening();
    send(id).then(
      () => {
        queue.isStored = true;
        this.#endMissedRuns();
      },
      (error: Error) => queue.close(error),
    );
    return { id, cancel: () => this.#client.stop(id), [Symbol.asyncIterator]: () => queue.read() };
  }

  /** A worker that dies between storing and telling takes its last events with it, but not the ending. */
  #endMissedRuns(): void {
    for (const [id, queue] of this.#runs) {
      const turn = this.#client.turns.findLast((turn) => turn.id === id);
      const { status, error } = (turn && lastMessage(turn)) ?? {};
      if (status && isFinal(status)) queue.push({ type: 'end', status, error, messageId: id, raw: null });
      // Another tab withdrew the message, or chose another conversation.
      else if (!turn && queue.isStored) queue.close();
    }
  }

  #closeRuns(): void {
    for (const queue of this.#runs.values()) queue.close();
  }

  #updateListening(): void {
    this.#client.listening = this.#runs.size + this.#listeners.event.size > 0;
  }

  #tell<Type extends keyof ChatEvents>(type: Type, value: ChatEvents[Type]): void {
    for (const listener of [...this.#listeners[type]]) {
      try {
        listener(value);
      } catch (error) {
        // As for a DOM listener: the host sees its own error, and the other listeners still run.
        reportError(error);
      }
    }
  }
}
