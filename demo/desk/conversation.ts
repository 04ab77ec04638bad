import type { Line, Summary } from './wire.js';

/** An event of `routes.live`, with its id if it is one to keep. */
type Listener = (event: object, id?: number) => void;

/** One conversation at the help desk: what its chat is sent, and what the colleague reads. */
export class Conversation {
  person?: string;
  #wantsPerson = false;
  readonly #lines = new Map<string, Line>();
  readonly #events: { id: number; event: object }[] = [];
  readonly #listeners = new Set<Listener>();
  readonly #onChange: () => void;

  constructor(
    readonly id: string,
    onChange: () => void,
  ) {
    this.#onChange = onChange;
  }

  get summary(): Summary {
    return { id: this.id, person: this.person, wantsPerson: this.#wantsPerson, lines: [...this.#lines.values()] };
  }

  has(messageId: string): boolean {
    return this.#lines.has(messageId);
  }

  /** Adds a line for the colleague only. The same id again replaces it. */
  record(line: Line): void {
    this.#lines.set(line.id, line);
    this.#onChange();
  }

  /** Gives the events after `cursor`, and then each new one. Returns the way to stop. */
  listen(cursor: number, listener: Listener): () => void {
    for (const { id, event } of this.#events) if (id > cursor) listener(event, id);
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  askForPerson(): void {
    this.#wantsPerson = true;
    this.#post({ type: 'notice', id: crypto.randomUUID(), text: 'You are in the queue for a colleague.' });
    this.#onChange();
  }

  /** With no name, the agent has it back. */
  handTo(name?: string): void {
    if (name === this.person) return;
    this.person = name;
    this.#wantsPerson = false;
    this.#post({ type: 'handoff', to: name ? { name } : null });
    const text = name ? `${name} took over.` : 'The agent has it back.';
    this.record({ id: crypto.randomUUID(), from: 'remark', name: '', text });
  }

  showTyping(name: string): void {
    for (const listener of this.#listeners) listener({ type: 'typing', author: { name } });
  }

  /** With no name, it is the agent's. */
  say(text: string, name?: string): void {
    const id = crypto.randomUUID();
    this.#post({ type: 'message', id, text, author: name ? { name } : undefined });
    this.record({ id, from: name ? 'colleague' : 'agent', name: name ?? 'Agent', text });
  }

  #post(event: object): void {
    // The chat keeps its cursor when the demo restarts, so ids follow the clock.
    const id = Math.max(Date.now(), (this.#events.at(-1)?.id ?? 0) + 1);
    this.#events.push({ id, event });
    for (const listener of this.#listeners) listener(event, id);
  }
}
