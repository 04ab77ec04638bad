// Whether the visitor has agreed to what the host asks. The answer is kept under the scope's key, which `clear()` erases.
import { recall, remember } from '../../client/memory.js';
import { scopeAt } from '../../client/presence.js';
import type { Settings } from '../common/settings.js';

type Host = HTMLElement & Settings;

function keyOf({ endpoint = '' }: Host, user: string | undefined): string {
  return `${scopeAt(endpoint, user)}consent`;
}

export class Consent {
  /** Where storage is blocked, it lasts as long as the page. */
  #unsaved?: string;
  readonly #host: Host;

  constructor(host: Host) {
    this.#host = host;
  }

  /** The text may be empty. For a bare attribute, React sets the property to true. */
  get isAsked(): boolean {
    const { consent } = this.#host;
    return consent === '' || !!consent;
  }

  get isMissing(): boolean {
    const host = this.#host;
    if (!this.isAsked) return false;
    const users = host.keepOnSignIn ? [host.user, undefined] : [host.user];
    return !users.map((user) => keyOf(host, user)).some((key) => key === this.#unsaved || recall('local', key));
  }

  give(): void {
    const key = keyOf(this.#host, this.#host.user);
    if (!remember('local', key, 'yes')) this.#unsaved = key;
  }

  /** Call it when all has been erased. */
  forget(): void {
    this.#unsaved = undefined;
  }
}
