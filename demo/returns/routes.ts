import { readText, type Routes } from '../server/http.js';
import { problemsOf } from './orders.js';

/** Nothing is for sale, so a return is only checked, and the next page learns of it from its query. */
export const RETURNS_ROUTES: Routes = {
  'POST /returns': async ({ request, response }) => {
    const form = new URLSearchParams(await readText(request));
    const query = new URLSearchParams({ order: form.get('order') ?? '', reason: form.get('reason') ?? '' });
    const path = Object.keys(problemsOf(form)).length ? '/returns' : '/returns/booked';
    response.writeHead(303, { location: `${path}?${query.toString()}` }).end();
  },
};
