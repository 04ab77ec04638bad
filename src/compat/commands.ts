// Rules for the pages and engines of an earlier release, which run beside today's after a deploy.
// "The first release" is commit 46c8f13. The second is 960ae38.
import type { Command, CommandOf, Mutation } from '../engine/wire/commands.js';
import { SOCKET_PROTOCOLS } from '../protocols/names.js';

/** What the first release carries out. It acknowledges any other command and does nothing, so it must not get one. */
export const FIRST_RELEASE_COMMANDS: readonly string[] = [
  'hello',
  'open',
  'older',
  'wake',
  'list',
  'select',
  'delete',
  'clear',
  'cancel',
  'active-calls',
  'send',
  'stop',
  'retry',
  'regenerate',
  'withdraw',
  'decide',
  'cancel-call',
  'rename',
];

/**
 * The broadcast that hands a command to the engine that owns its conversation. An owner of the first release would
 * acknowledge a newer command that is forwarded, and it does not answer an offer.
 */
export function handOverOf({ type }: Command<Mutation>): 'forward' | 'offer' {
  return FIRST_RELEASE_COMMANDS.includes(type) ? 'forward' : 'offer';
}

/**
 * Whether the first two releases would get this wrong. They take a 202 or 204 for a broken answer. They have no sockets
 * either, and only the reply to a message shows whether one is needed.
 */
function isBeyondReleases({ type, config }: Command): boolean {
  const mayBeAcknowledged = !!config.routes.live && (type === 'send' || type === 'retry');
  return mayBeAcknowledged || SOCKET_PROTOCOLS.includes(config.protocol);
}

/** What a worker must know to be given this command. Neither of the first two releases knows `subscribe`. */
export function commandNeededFor(command: Command): string {
  return isBeyondReleases(command) ? 'subscribe' : command.type;
}

/** Whether a worker may get this read before it has said what it can do. An `open` makes it take up stored work. */
export function mayGoAhead(read: Command): boolean {
  return !isBeyondReleases(read);
}

/** How often `hold` and `release` are offered. An owner of the first release never answers, and would not obey. */
export const MOST_HOLD_OFFERS = 3;

/** Whether the page has just begun to show its user. One of the first release does not say, but has no turns yet then. */
export function isArrival({ isArrival, from }: CommandOf<'open'>): boolean {
  return isArrival ?? !from;
}

/** Whether the page sends `release` for the conversation that it shows. One of the first release does not. */
export function releasesItself({ isArrival }: CommandOf<'open'>): boolean {
  return isArrival !== undefined;
}
