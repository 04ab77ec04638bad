// Rules for a page that meets the engine of an earlier release.
// "The first release" is commit 46c8f13. The second, 960ae38, says what it can do and needs no rule.
import type { Greeting } from '../engine/wire/commands.js';
import type { Head } from '../engine/wire/view.js';
import { FIRST_RELEASE_COMMANDS } from './commands.js';

/** The commands that a worker carries out. The first release does not list its own. */
export function commandsOf(greeting: Greeting | undefined): readonly string[] {
  return greeting?.commands ?? FIRST_RELEASE_COMMANDS;
}

/** The protocols that a worker is known to have. The first release lists none, so any later worker can take its place. */
export function protocolsOf({ protocols = [] }: Greeting): readonly string[] {
  return protocols;
}

/** Whether held work keeps a stream that waits. `quiet` alone does not tell, since the first release never clears it. */
export function isQuietlyHeld({ held, quiet }: Pick<Head, 'held' | 'quiet'>): boolean {
  return !!held && !!quiet;
}
