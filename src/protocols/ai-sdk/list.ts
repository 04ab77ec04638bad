import type { Listing } from '../common/list-source.js';

export const listing: Listing = { loadsHistory: ({ routes }) => !!routes.history };
