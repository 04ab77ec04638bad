import type { ServerResponse } from 'node:http';
import { z } from 'zod';
import { readJson, sendJson, type Routes } from './http.js';

/** The network trouble that a visitor can cause between the chat and the agents. Pages go on loading. */
export class Faults {
  isUnreachable = false;
  readonly #open = new Set<ServerResponse>();

  readonly routes: Routes = {
    'POST /faults/drop': ({ response }) => sendJson(response, { dropped: this.#drop() }),
    'GET /faults/unreachable': ({ response }) => sendJson(response, this.isUnreachable),
    'POST /faults/unreachable': async ({ request, response }) => {
      this.isUnreachable = await readJson(request, z.boolean());
      sendJson(response, { dropped: this.isUnreachable ? this.#drop() : 0 });
    },
  };

  /** Whether a request to an agent gets through. */
  admit(response: ServerResponse): boolean {
    if (this.isUnreachable) {
      response.destroy();
      return false;
    }
    this.#open.add(response);
    response.on('close', () => this.#open.delete(response));
    return true;
  }

  #drop(): number {
    const count = this.#open.size;
    for (const response of this.#open) response.destroy();
    return count;
  }
}
