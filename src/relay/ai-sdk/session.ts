import type { UIMessage, UIMessageChunk } from 'ai';
import { browser } from '../../client/platform.js';
import { isLive, newId, type Turn } from '../../model/conversation.js';
import { isHandled } from '../claims.js';
import { awaitLead, prepareToLead, tryLead } from '../lead.js';
import type { Place } from '../options.js';
import { abortError } from '../reply.js';
import { controllerUnder } from '../signals.js';
import { Thread } from '../thread.js';
import { warnNotDurable, warnUnsaved } from '../warnings.js';
import { endAlike, type ChatHandle } from './chats.js';
import { Feed } from './feed.js';
import { notesOfAnswer, notesOfRequest, type Sending } from './notes.js';
import { askAgain, mirror, storedChunks } from './replay.js';
import type { Requests } from './requests.js';

/** This page's part in one exchange. */
interface Part {
  readonly id: string;
  /** Aborts when the chat is to get no more of it. */
  readonly lifetime: AbortController;
  /** Aborts when another page may lead it. */
  readonly lead: AbortController;
  /** Set once the app's own chat reads it. */
  feed?: Feed;
  /** That of the chat's request, which Stop and unmounting both abort. */
  request?: AbortSignal;
  /** The chat has been told to ask for it, and has not yet come to its transport. */
  isExpected?: boolean;
  /** It was stopped, or a later request has taken its place. One that is only left still goes. */
  isUnwanted?: boolean;
}

/** No transcript has this stamp, so the chat is given the stored one anew. */
const OUTDATED = '';

const nextTask = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

function messagesIn({ transcript }: Thread): UIMessage[] {
  return JSON.parse(transcript?.messages ?? '[]') as UIMessage[];
}

/** Whether the app has started the chat with a later question than is stored, as one from another device. */
function goesBeyond(initial: UIMessage[], stored: UIMessage[]): boolean {
  const question = initial.findLast(({ role }) => role === 'user');
  return !!question && !stored.some(({ id }) => id === question.id);
}

/** Keeps one chat of the AI SDK and one stored conversation the same. With no chat, it serves one request. */
export class Session {
  /** The app has disconnected in this task, so a request that it aborts is left, and not stopped. */
  isLeaving = false;
  /** The chat has sent or been given messages of this scope, so it holds more than the app passed. */
  isUsed = false;
  readonly thread: Thread;
  #chat?: ChatHandle;
  #part?: Part;
  /** That of the transcript which the chat's messages come from. */
  #stamp?: string;
  /** The chat's messages when they were last stored or restored, as JSON. */
  #known?: string;
  /** Whether the chat has been given what was stored before it. */
  #isRestored = false;
  /** While this page changes the transcript, its copy of that is out of date. */
  #writes = 0;
  readonly #watchingPage = new AbortController();

  constructor(place: Place, id: string, chat?: ChatHandle) {
    this.thread = new Thread(browser, place, id);
    this.thread.watch(() => this.#follow());
    this.#chat = chat;
    this.#known = chat && JSON.stringify(chat.messages);
    if (chat) this.#watchPage();
    prepareToLead();
  }

  /** Whether this request is the connected chat's. One that was unmounted can still send a tool's result. */
  isOwn({ messages }: Sending): boolean {
    return !!this.#part?.isExpected || endAlike(this.#chat?.messages ?? [], messages);
  }

  async send(sending: Sending, requests: Requests): Promise<ReadableStream<UIMessageChunk>> {
    this.isUsed = true;
    const expected = this.#part?.isExpected ? this.#part : undefined;
    if (this.#part && !expected) this.#part.isUnwanted = true;
    const part = expected ?? this.#begin(newId());
    part.isExpected = false;
    const feed = this.#feed(part, sending.abortSignal);
    const storing = expected ? Promise.resolve(true) : this.#write(this.#store(part, sending, requests));
    // A failure reaches the chat through the feed.
    const isDurable = await storing.catch(() => true);
    if (!isDurable) {
      this.#finish(part);
      return requests.sendDirectly(sending);
    }
    const opening = storing.then(() => storedChunks(this.thread, part.id, part.lifetime.signal));
    return feed.open(opening, sending.abortSignal);
  }

  /** The same chat was connected again at once. If its request was aborted meanwhile, it joins that again. */
  stay(): void {
    this.isLeaving = false;
    if (this.#part?.request?.aborted) this.#rejoin();
  }

  leave(): void {
    this.#endPart(this.#save());
    this.#chat = undefined;
    this.#watchingPage.abort();
    this.#releaseIfIdle();
  }

  /** No chat tells of `setMessages` or `addToolOutput`, so its messages are read whenever the visitor turns away. */
  #watchPage(): void {
    const options = { signal: this.#watchingPage.signal };
    const save = (): void => void this.#save();
    const hide = (): void => {
      save();
      // A lock would keep the page out of the back/forward cache.
      this.#part?.lead.abort();
    };
    addEventListener('blur', save, options);
    document.addEventListener('visibilitychange', () => document.hidden && save(), options);
    addEventListener('pagehide', hide, options);
    addEventListener('pageshow', ({ persisted }) => persisted && this.#rejoin(), options);
  }

  /** Gives the chat what is stored, if that is not what its messages come from. */
  #follow(): void {
    const { transcript, exchange, replica } = this.thread;
    const chat = this.#chat;
    if (!chat || this.#writes || replica.isReading || replica.failure) return;
    const isFirst = !this.#isRestored;
    this.#isRestored = true;
    if (transcript?.stamp === this.#stamp) return;
    this.#stamp = transcript?.stamp;
    this.#endPart();
    const stored = messagesIn(this.thread);
    const isRunning = !!exchange && isLive(exchange);
    if (isFirst && !isRunning && goesBeyond(chat.messages, stored)) return void this.#keep(chat);
    chat.messages = stored;
    this.isUsed = true;
    this.#known = transcript?.messages ?? '[]';
    if (!exchange) return;
    const part = this.#begin(exchange.id);
    this.#join(part, chat, stored, exchange).catch((error) => part.lead.signal.aborted || reportError(error));
  }

  /** While another page leads, the chat only shows the answer. After that it reads the answer itself. */
  async #join(part: Part, chat: ChatHandle, asked: UIMessage[], exchange: Turn): Promise<void> {
    const { thread } = this;
    const { signal } = part.lifetime;
    const show = (messages: UIMessage[]): void => void (chat.messages = messages);
    if (!(await tryLead(part.id, part.lead.signal))) {
      const waiting = controllerUnder(signal);
      void mirror(thread, asked, exchange, waiting.signal, show);
      await awaitLead(part.id, part.lead.signal);
      // The lock can come before the news of what its holder did last.
      await thread.replica.open();
      waiting.abort();
    }
    const latest = thread.exchangeWith(part.id);
    if (signal.aborted || part.lead.signal.aborted || !latest) return;
    if (isHandled(latest)) {
      await mirror(thread, asked, latest, signal, show);
      return this.#finish(part);
    }
    part.isExpected = true;
    await askAgain(chat, asked, latest);
  }

  /** Resolves false if there is no engine to give the request to. */
  async #store(part: Part, sending: Sending, requests: Requests): Promise<boolean> {
    const { thread } = this;
    const isEarly = !!this.#chat && !this.#isRestored;
    await thread.settled();
    const { failure } = thread.replica;
    if (failure) {
      warnNotDurable(failure.message);
      return false;
    }
    const messages = isEarly ? await this.#restoreBefore(sending.messages) : sending.messages;
    const request = await requests.build({ ...sending, messages });
    if (part.isUnwanted) throw abortError();
    // No other page knows of the exchange yet, and this one may be about to leave, so the lock is not waited for.
    void tryLead(part.id, part.lead.signal);
    const notes = notesOfRequest(sending, request.url);
    await thread.send(part.id, { ...request, messages: JSON.stringify(messages), notes });
    if (this.#stamp !== OUTDATED) this.#stamp = part.id;
    return true;
  }

  /** A message that is sent before the stored ones are back comes after them, and does not take their place. */
  async #restoreBefore(early: UIMessage[]): Promise<UIMessage[]> {
    const { thread } = this;
    let stored = messagesIn(thread);
    const { exchange } = thread;
    if (exchange) {
      await thread.stop(exchange.id);
      stored = await mirror(thread, stored, exchange, new AbortController().signal);
    }
    const ids = new Set(stored.map(({ id }) => id));
    const messages = [...stored, ...early.filter(({ id }) => !ids.has(id))];
    if (this.#chat) this.#chat.messages = messages;
    this.#stamp = thread.transcript?.stamp;
    this.#isRestored = true;
    return messages;
  }

  #feed(part: Part, request: AbortSignal | undefined): Feed {
    // In React, `useChat` aborts just before the app disconnects.
    const aborted = (): void => queueMicrotask(() => this.isLeaving || this.#stop(part));
    request?.addEventListener('abort', aborted, { signal: part.lifetime.signal });
    part.request = request;
    part.feed = new Feed(this.thread, part.id, part.lifetime.signal, () => this.#finishSoon(part));
    return part.feed;
  }

  #stop(part: Part): void {
    if (part !== this.#part) return;
    part.isUnwanted = true;
    part.lifetime.abort();
    void this.#write(this.thread.stop(part.id)).catch(warnUnsaved);
    this.#finishSoon(part);
  }

  /** The chat first runs its callbacks, and may send the results of its tools. */
  #finishSoon(part: Part): void {
    void nextTask().then(() => this.#finish(part));
  }

  /** The chat's messages hold all of the reply that they will, so they take the place of its chunks. */
  #finish(part: Part): void {
    if (part !== this.#part) return;
    const chat = this.#isRestored ? this.#chat : undefined;
    this.#endPart(chat ? this.#keep(chat) : this.thread.stop(part.id).catch(warnUnsaved));
    this.#releaseIfIdle();
  }

  /** Stores what only the chat knows. It never rejects. */
  async #save(): Promise<void> {
    const chat = this.#chat;
    const part = this.#part;
    if (!chat || !this.#isRestored) return;
    if (part?.feed?.hasEnded) return this.#keep(chat);
    if (!part) return JSON.stringify(chat.messages) === this.#known ? undefined : this.#keep(chat);
    if (!part.feed) return;
    const notes = notesOfAnswer(chat.messages, messagesIn(this.thread), part.feed.openCalls);
    await this.#write(this.thread.note(part.id, notes)).catch(warnUnsaved);
  }

  #keep(chat: ChatHandle): Promise<void> {
    const transcript = { messages: JSON.stringify(chat.messages), stamp: newId() };
    this.#known = transcript.messages;
    const keeping = async (): Promise<void> => {
      // A request that was stopped while it was being stored sets the stamp first.
      if (this.#writes) await this.thread.settled();
      const after = this.#stamp;
      this.#stamp = transcript.stamp;
      await this.thread.keep(transcript, after);
    };
    return this.#write(keeping()).catch(warnUnsaved);
  }

  #write<Result>(writing: Promise<Result>): Promise<Result> {
    this.#writes++;
    return writing.finally(() => {
      this.#writes--;
      this.#follow();
      this.#releaseIfIdle();
    });
  }

  #begin(id: string): Part {
    this.#endPart();
    return (this.#part = { id, lifetime: new AbortController(), lead: new AbortController() });
  }

  /** The next page to lead must find what this one is `saving`. */
  #endPart(saving: Promise<void> = Promise.resolve()): void {
    const part = this.#part;
    this.#part = undefined;
    part?.lifetime.abort();
    void saving.then(() => part?.lead.abort());
  }

  #rejoin(): void {
    if (!this.#part) return;
    const saving = this.#save();
    this.#endPart(saving);
    this.#stamp = OUTDATED;
    void this.#write(saving.then(nextTask));
  }

  #releaseIfIdle(): void {
    if (!this.#chat && !this.#part && !this.#writes) this.thread.release();
  }
}
