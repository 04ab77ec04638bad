// Rules for the drafts that the first two releases, 46c8f13 and 960ae38, have stored.

/** They keep one plain text for all tabs, under this name after the conversation's key. Their pages still write it. */
export const SHARED_DRAFT = 'draft';

/** Where they keep a draft in `sessionStorage` while the chat cannot work. Today that is only for a chat with no scope. */
export function unscopedDraftKey(user = ''): string {
  return `draft ${user}`;
}
