import { commandsOf } from '../../compat/greetings.js';
import type { Clock } from '../../engine/wire/clock.js';
import { WIRE_VERSION, type Command, type Greeting, type Reply } from '../../engine/wire/commands.js';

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

export function carriesOut({ runsIn, greeting }: Home, command: Command): boolean {
  if (runsIn === 'page') return true;
  return commandsOf(greeting).includes(command.type);
}

/** Repeats a command until it is answered, since a worker dies without a word. Gives up after `limit` ms. */
export function askUntilAnswered(
  clock: Clock,
  home: Home,
  command: Command,
  { limit = START_LIMIT, signal }: { limit?: number; signal?: AbortSignal } = {},
): Promise<Reply | undefined> {
  if (home.runsIn === 'page') return home.ask(command);
  let cancelRepeat: (() => void) | undefined;
  return new Promise<Reply | undefined>((resolve) => {
    const attempt = (waited: number): void => {
      if (waited >= limit || signal?.aborted) return resolve(undefined);
      home.ask(command).then(resolve, () => resolve(undefined));
      const wait = Math.max(FIRST_REPEAT, waited / 2);
      cancelRepeat = clock.after(wait, () => attempt(waited + wait));
    };
    attempt(0);
  }).finally(() => cancelRepeat?.());
}

/**
 * Asks a worker what it can do, and throws if it is of no use.
 * `read` is sent without waiting for the reply, which saves a round trip before the conversation is shown.
 */
export async function greet(clock: Clock, home: Home, hello: Command, read?: Command): Promise<Home> {
  const greeted = askUntilAnswered(clock, home, hello, { limit: START_LIMIT / 2 });
  let readAhead = read && home.ask(read);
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
