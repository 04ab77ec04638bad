import type { Listing } from '../common/list-source.js';
import { appOf } from './app.js';

export const listing: Listing = { loadsHistory: ({ routes, body }) => !!(routes.history ?? appOf(body)) };
