import { Chunk } from '../../chunks/chunk.js';
import { isObject, type Json, type JsonObject } from '../../model/json.js';
import { AgentChatError } from '../../model/problem.js';
import {
  barsApps,
  inlineResource,
  isForApps,
  mayListTools,
  readsResources,
  requestOf,
  type AppRequest,
  type LookupReply,
  type Opening,
} from '../../protocols/apps.js';
import type { ChatCore } from '../core.js';
import { toAppResource, type AppResource } from './resource.js';

export { callOf, type AppCall, type Opening } from '../../protocols/apps.js';

const requestChunk = new Chunk(() => import('../../runtime/page-request.js'));

const MOST_PAGES = 100;
/** Over HTTP/1.1 a browser has six connections to a host, and the conversation needs some of them. */
const MOST_AT_ONCE = 3;

/** The MCP server of one app, which the page reaches through the host's own. */
export class AppServer {
  /** The names of the tools that apps may call. It resolves with nothing if the server does not say. */
  #appTools?: Promise<Set<Json | undefined> | undefined>;
  readonly #underWay = new Set<Promise<unknown>>();
  readonly #signal: AbortSignal;
  readonly #core: ChatCore;
  readonly #opening: Opening;
  readonly #scope: string | undefined;

  /** Requests that still wait for their turn are dropped once the signal aborts. */
  constructor(core: ChatCore, opening: Opening, signal: AbortSignal) {
    this.#core = core;
    this.#opening = opening;
    this.#scope = core.scope;
    this.#signal = signal;
  }

  get readsResources(): boolean {
    return readsResources(this.#opening);
  }

  async readApp(): Promise<AppResource> {
    const { uri } = this.#opening.link;
    return toAppResource(inlineResource(this.#opening) ?? (await this.readResource(uri)), uri);
  }

  readResource(uri: string): Promise<JsonObject> {
    return this.#ask('resources/read', { uri });
  }

  async callTool(name: string, input: JsonObject): Promise<JsonObject> {
    if (await this.#isOpenToApps(name)) return this.#ask('tools/call', { name, arguments: input });
    const remedy = 'If it should be, add "app" to its visibility.';
    throw new AgentChatError('agent', `It called the tool "${name}", which is not open to apps. ${remedy}`);
  }

  async #isOpenToApps(name: string): Promise<boolean> {
    const parts = this.#core.turns.flatMap(({ answer }) => answer?.parts ?? []);
    if (parts.some((part) => barsApps(part, name))) return false;
    if (!mayListTools(this.#opening)) return true;
    this.#appTools ??= this.#listAppTools().catch((error: unknown) => {
      this.#appTools = undefined;
      throw error;
    });
    return (await this.#appTools)?.has(name) ?? true;
  }

  async #listAppTools(): Promise<Set<Json | undefined> | undefined> {
    const first = await this.#firstPageOfTools();
    if (!isObject(first) || !Array.isArray(first.tools)) return undefined;
    let page = first;
    const names = new Set<Json | undefined>();
    for (let count = 1; count <= MOST_PAGES; count++) {
      for (const { name, _meta } of [page.tools].flat().filter(isObject)) {
        if (!isObject(_meta) || isForApps(_meta.ui)) names.add(name);
      }
      if (!page.nextCursor) return names;
      page = await this.#ask('tools/list', { cursor: page.nextCursor });
    }
    throw new AgentChatError('limit', `The list of MCP tools does not end. Give at most ${MOST_PAGES} pages.`);
  }

  /** A route need not take this method, and then checks each call itself. A passing failure must not count as that. */
  async #firstPageOfTools(): Promise<Json | undefined> {
    const { value, problem, mayPass } = await this.#send(this.#requestOf('tools/list', {}));
    if (problem && mayPass) throw new AgentChatError(problem.code, problem.message);
    return value;
  }

  async #ask(method: string, params: JsonObject): Promise<JsonObject> {
    const request = this.#requestOf(method, params);
    const { value = null, problem } = await this.#send(request);
    if (problem) throw new AgentChatError(problem.code, problem.message);
    return request.read(value);
  }

  #requestOf(method: string, params: JsonObject): AppRequest {
    const { follower, conversationId = '' } = this.#core;
    return requestOf(this.#opening, { config: follower.config, conversationId }, method, params);
  }

  async #send({ url, body }: AppRequest): Promise<LookupReply> {
    const { lookUpFromPage } = await requestChunk.load();
    while (this.#underWay.size >= MOST_AT_ONCE) await Promise.race(this.#underWay);
    this.#signal.throwIfAborted();
    const reply = lookUpFromPage({ url, body }, this.#core.follower, this.#assertSameUser);
    const ended: Promise<unknown> = Promise.allSettled([reply]).then(() => this.#underWay.delete(ended));
    this.#underWay.add(ended);
    return reply;
  }

  readonly #assertSameUser = (): void => {
    if (this.#core.scope === this.#scope) return;
    throw new AgentChatError(
      'config',
      'The chat was closed, or its endpoint or user changed, while an app was asking.',
    );
  };
}
