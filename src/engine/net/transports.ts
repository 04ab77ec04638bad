import type { Environment } from '../wire/environment.js';
import { HttpTransport } from './http-transport.js';
import type { HostHeaders, Http } from './http.js';
import { SocketTransport } from './socket-transport.js';
import type { Transport } from './transport.js';

/** Gives each request to the transport that it asks for. */
export function transportOn(env: Environment, http: Http, credentials: HostHeaders): Transport {
  const plain = new HttpTransport(http, env.clock);
  const any: Transport = {
    open: (request, config, opening) => (request.socket ? sockets : plain).open(request, config, opening),
  };
  const sockets = new SocketTransport(env, credentials, any);
  return any;
}
