import type { Capabilities } from '../../engine/wire/commands.js';
import type { View } from '../../engine/wire/view.js';
import type { Config } from '../../model/config.js';
import type { CommandQueue } from '../follower/command-queue.js';
import type { Link } from '../transport/link.js';

/** What page tools need of the `Follower` that loads them. */
export interface Following {
  readonly view?: View;
  readonly conversationId: string | undefined;
  readonly capabilities?: Capabilities;
  readonly config: Config;
  readonly link: Link;
  /** The chat is not closed, and its page is not in the back/forward cache. */
  readonly isActive: boolean;
  readonly commands: CommandQueue;
}
