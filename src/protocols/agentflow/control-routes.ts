import type { Protocol } from '../protocol.js';
import { idOf, list, object, path } from '../wire.js';
import { api, cancellation, cancelMessage } from './routes.js';
import type { State } from './state.js';

/** The routes with which a program lists and cancels work by the server's own ids. */
export const controlRoutes: Pick<Protocol<State>, 'cancelTarget' | 'activeCalls'> = {
  cancelTarget(context, target) {
    if (target === 'all') return cancellation(api(context, '/cancel/all'));
    if ('message' in target) return cancelMessage(context, target.message);
    if ('call' in target) return cancellation(api(context, path`/cancel/${target.call}`));
    const tail = 'run' in target ? path`/cancel/run/${target.run}` : path`/cancel/background-task/${target.task}`;
    return cancellation(api(context, tail));
  },

  activeCalls: (context) => ({
    url: api(context, '/cancel/active-calls'),
    ids: (reply) => list(object(reply).active_calls).flatMap((call) => idOf(call) ?? []),
  }),
};
