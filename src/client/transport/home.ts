import { commandNeededFor, mayGoAhead } from '../../compat/commands.js';
import { commandsOf } from '../../compat/greetings.js';
import type { Clock } from '../../engine/wire/clock.js';
import { WIRE_VERSION, type Command, type Greeting, type Reply } from '../../engine/wire/commands.js';
import { newId } from '../../model/conversation.js';

export type RunsIn = 'service-worker' | 'shared-worker' | 'page';

/** A place where an engine runs. */
export interface Home {
  runsIn: RunsIn;
  /** What its engine said of itself. An engine in the page is of the page's own release, and is not asked. */
  greeting?: Greeting;
  /** Never settles if the engine dies before it replies. Rejects if the home is no longer there. */
  ask(command: Command): Promise<Reply>;
}

export interface Homes {
  /** The best home that works. `read` is the command that will follow, which may be sent ahead. */
  find(worker: string | undefined, hello: Command, read?: Command): Promise<Home>;
  inPage(): Promise<Home>;
  /** Drops the workers that were found, so that the next search starts them again. */
  forget(): void;
}

export const START_LIMIT = 10_000;
const FIRST_REPEAT = 400;
/** How long a command is waited for while its engine says that it is working on it. */
const SLOW_LIMIT = 30_000;

export function carriesOut({ runsIn, greeting }: Home, command: Command): boolean {
  if (runsIn === 'page') return true;
  return commandsOf(greeting).includes(commandNeededFor(command));
}

function askingAfter({ version, id, client, scope, config, online, listening }: Command): Command {
  return { type: 'under-way', commandId: id, id: newId(), version, client, scope, config, online, listening };
}

/**
 * Waits for the reply to a command. A worker dies without a word, so it is asked now and then whether it still has the
 * command, and gets it again if not. Gives up after `limit` ms with no sign of work.
 */
export function askUntilAnswered(
  clock: Clock,
  home: Home,
  command: Command,
  { limit = START_LIMIT, signal }: { limit?: number; signal?: AbortSignal } = {},
): Promise<Reply | undefined> {
  if (home.runsIn === 'page') return home.ask(command);
  let cancelRepeat: (() => void) | undefined;
  let isOver = false;
  let patience = limit;
  return new Promise<Reply | undefined>((resolve) => {
    // The caller looks for another home, and reports it if there is none.
    const giveUp = (): void => resolve(undefined);
    const send = (): void => void home.ask(command).then(resolve, giveUp);
    const sendIfLost = (waited: number): void => {
      const question = askingAfter(command);
      if (!carriesOut(home, question)) return send();
      home.ask(question).then(({ result: isUnderWay }) => {
        if (isUnderWay) patience = Math.min(waited + limit, SLOW_LIMIT);
        else if (!isOver && !signal?.aborted) send();
      }, giveUp);
    };
    const attempt = (waited: number): void => {
      if (waited >= patience || signal?.aborted) return giveUp();
      if (waited) sendIfLost(waited);
      else send();
      const wait = Math.max(FIRST_REPEAT, waited / 2);
      cancelRepeat = clock.after(wait, () => attempt(waited + wait));
    };
    attempt(0);
  }).finally(() => {
    isOver = true;
    cancelRepeat?.();
  });
}

/**
 * Asks a worker what it can do, and throws if it is of no use.
 * `read` is sent without waiting for the reply, which saves a round trip before the conversation is shown.
 */
export async function greet(clock: Clock, home: Home, hello: Command, read?: Command): Promise<Home> {
  const greeted = askUntilAnswered(clock, home, hello, { limit: START_LIMIT / 2 });
  let readAhead = read && mayGoAhead(read) ? home.ask(read) : undefined;
  // Whoever asks for it later gets the failure.
  readAhead?.catch(() => undefined);
  const reply = await greeted;
  if (!reply) throw new Error('it does not answer');
  const greeting = reply.result as Greeting | undefined;
  if (greeting?.version !== WIRE_VERSION) throw new Error('it is of another version than the page script');
  return {
    runsIn: home.runsIn,
    greeting,
    ask(command) {
      if (command !== read || !readAhead) return home.ask(command);
      const asked = readAhead;
      readAhead = undefined;
      return asked;
    },
  };
}
