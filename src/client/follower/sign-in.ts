import { scopeOf } from '../../engine/wire/scopes.js';
import { moveFileLists } from '../kept/file-list.js';
import { rename } from '../memory.js';
import type { Link } from '../transport/link.js';

/**
 * Makes the endpoint's anonymous conversations and drafts those of the link's user. `earlier` resolves once the
 * commands that this page gave as nobody are done.
 */
export async function inherit(link: Link, endpoint: string, earlier: Promise<unknown> | undefined): Promise<void> {
  await earlier;
  const anonymous = scopeOf(endpoint);
  // The drafts go first, because an anonymous tab erases its own once it hears that the conversations have gone.
  moveFileLists(anonymous, link.scope);
  rename(anonymous, link.scope);
  await link.ask({ type: 'inherit' });
}
