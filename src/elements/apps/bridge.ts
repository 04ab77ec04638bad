// The host's side of MCP Apps, for one load of one app. The makers' `AppBridge` would do this job, but it is 59 kB
// gzipped with the libraries that it needs, and one of those tries `new Function`, which a strict policy reports.
import type { AppCall, AppServer } from '../../client/apps/server.js';
import { safeLink } from '../../markdown/urls.js';
import { isEqual, isObject, type Json, type JsonObject } from '../../model/json.js';
import { MOST_STATE_BYTES } from '../../model/part-state.js';
import { AgentChatError, toProblem } from '../../model/problem.js';
import { APP_USED } from '../../sandbox/messages.js';
import type { PartView } from '../common/ui.js';
import type { Allowance } from './limits.js';

const PROTOCOL_VERSION = '2026-01-26';

/** JSON-RPC's codes. */
const NO_SUCH_METHOD = -32601;
const REFUSED = -32602;
const FAILED = -32603;

export interface AppHost {
  server: AppServer;
  view: PartView;
  allowance: Allowance;
  post(message: JsonObject): void;
  context(): JsonObject;
  resize(height: number): void;
  openLink(url: string): void;
  /** A request of the app's has failed, and the app goes on. */
  report(error: unknown): void;
}

type Answer = (params: JsonObject) => Promise<JsonObject> | JsonObject;

function misuse(message: string): AgentChatError {
  return new AgentChatError('agent', message);
}

/** A failure of the part's `view`, which has told the host itself. */
class Reported extends AgentChatError {}

function asReported(error: unknown): never {
  const { code, message } = toProblem(error);
  throw new Reported(code, message);
}

function textIn(content: Json | undefined): string {
  const blocks = [content].flat().filter(isObject);
  return blocks.flatMap(({ type, text }) => (type === 'text' && typeof text === 'string' ? text : [])).join('\n\n');
}

export class Bridge {
  #isInitialized = false;
  /** The visitor has used the app since its last message or link. */
  #isUsed = false;
  /** What the app wants the model to know. It goes with the app's next message. */
  #modelContext?: JsonObject;
  #call: AppCall = {};
  #toldCall: AppCall = {};
  #toldContext: JsonObject = {};
  readonly #host: AppHost;

  readonly #answers = new Map<string, Answer>([
    ['ping', () => ({})],
    ['ui/initialize', () => this.#initialize()],
    ['ui/request-display-mode', () => ({ mode: 'inline' })],
    ['ui/set-view-state', (params) => this.#setState(params)],
    ['ui/update-model-context', (params) => this.#setModelContext(params)],
    ['ui/message', (params) => this.#orIsError(() => this.#sendMessage(params))],
    ['ui/open-link', (params) => this.#orIsError(() => this.#openLink(params))],
    ['tools/call', (params) => this.#callTool(params)],
    ['resources/read', (params) => this.#readResource(params)],
  ]);

  constructor(host: AppHost) {
    this.#host = host;
  }

  /** Throws if the app is past a limit. */
  receive(message: Json): void {
    if (!isObject(message) || typeof message.method !== 'string') return;
    const { id, method } = message;
    const params = isObject(message.params) ? message.params : {};
    if (id === undefined) return this.#hear(method, params);
    if (method === 'tools/call' || method === 'resources/read') this.#host.allowance.count('requests to its server');
    if (method === 'ui/message' || method === 'ui/open-link') this.#host.allowance.count('chat messages and links');
    void this.#answer(method, params).then((reply) => this.#host.post({ id, ...reply }));
  }

  /** For a message that could not be read. A state fails alone, and for anything else this throws. */
  refuse(posted: unknown, error: unknown): void {
    if (!isObject(posted) || posted.method !== 'ui/set-view-state') throw error;
    const { id } = posted;
    const reply = this.#failure(error);
    if (typeof id === 'number' || typeof id === 'string') this.#host.post({ id, ...reply });
  }

  /** Tells the app what is new of its tool call. */
  showCall(call: AppCall): void {
    this.#call = call;
    if (!this.#isInitialized) return;
    const { input, result, isCancelled } = call;
    const told = this.#toldCall;
    if (input && !told.input) this.#notify('tool-input', { arguments: input });
    if (result && !isEqual(result, told.result)) this.#notify('tool-result', result);
    if (isCancelled && !told.isCancelled) this.#notify('tool-cancelled', {});
    this.#toldCall = { ...told, ...call };
  }

  /** Tells the app what has changed around it. */
  showContext(): void {
    if (!this.#isInitialized) return;
    const context = this.#host.context();
    const changes = Object.entries(context).filter(([name, value]) => !isEqual(value, this.#toldContext[name]));
    this.#toldContext = context;
    if (changes.length) this.#notify('host-context-changed', Object.fromEntries(changes));
  }

  #notify(name: string, params: JsonObject): void {
    this.#host.post({ method: `ui/notifications/${name}`, params });
  }

  #hear(method: string, { height }: JsonObject): void {
    if (method === APP_USED) this.#isUsed = true;
    if (method === 'ui/notifications/size-changed' && typeof height === 'number') this.#host.resize(height);
    if (method !== 'ui/notifications/initialized') return;
    this.#isInitialized = true;
    this.showCall(this.#call);
    this.showContext();
  }

  async #answer(method: string, params: JsonObject): Promise<JsonObject> {
    const answer = this.#answers.get(method);
    if (!answer) return { error: { code: NO_SUCH_METHOD, message: 'This host does not offer that method.' } };
    try {
      return { result: await answer(params) };
    } catch (error) {
      return this.#failure(error);
    }
  }

  #failure(error: unknown): JsonObject {
    this.#report(error);
    const { code, message } = toProblem(error);
    if (code === 'agent' || code === 'limit') return { error: { code: REFUSED, message } };
    // Other failures name the site's routes, and may quote its server.
    return { error: { code: FAILED, message: 'The host could not do that.' } };
  }

  /** For the requests whose refusal is a result, and no error. */
  async #orIsError(act: () => unknown): Promise<JsonObject> {
    try {
      await act();
      return {};
    } catch (error) {
      this.#report(error);
      return { isError: true };
    }
  }

  #report(error: unknown): void {
    if (!(error instanceof Reported)) this.#host.report(error);
  }

  #initialize(): JsonObject {
    const { server, view } = this.#host;
    // An app that reloads its own page starts over.
    this.#isInitialized = false;
    this.#toldCall = {};
    this.#toldContext = this.#host.context();
    return {
      protocolVersion: PROTOCOL_VERSION,
      hostInfo: { name: 'agent-chat', version: '1' },
      hostCapabilities: {
        serverTools: {},
        ...(server.readsResources && { serverResources: {} }),
        openLinks: {},
        message: { text: {} },
        updateModelContext: { text: {}, structuredContent: {} },
        viewState: { maxBytes: MOST_STATE_BYTES },
      },
      hostContext: { ...this.#toldContext, viewState: isObject(view.state) ? view.state : null },
    };
  }

  async #setState({ state }: JsonObject): Promise<JsonObject> {
    if (state !== null && !isObject(state)) throw misuse('Its state is not an object. Give one, or null to clear it.');
    await this.#host.view.setState(state ?? undefined).catch(asReported);
    return {};
  }

  #setModelContext({ content, structuredContent }: JsonObject): JsonObject {
    const text = textIn(content) || undefined;
    this.#modelContext = (text ?? structuredContent) ? { text, structuredContent } : undefined;
    return {};
  }

  /** One use allows one act, so that an app cannot keep a conversation going by itself. */
  #spendUse(act: string): void {
    if (!this.#isUsed) throw misuse(`It may ${act} only after the visitor has used it. Do that on a click or a key.`);
    this.#isUsed = false;
  }

  async #sendMessage({ content }: JsonObject): Promise<void> {
    const text = textIn(content);
    if (!text.trim()) throw misuse('Its message has no text. Give a block of the type text.');
    this.#spendUse('send a message');
    await this.#host.view.send(text, this.#modelContext).catch(asReported);
  }

  #openLink({ url }: JsonObject): void {
    // A relative URL would be one of the host's site, of which an app knows nothing.
    const link = typeof url === 'string' && /^[a-z]+:/i.test(url) ? safeLink(url) : undefined;
    if (!link) throw misuse('Its link was not opened. Give a whole http, https, mailto or tel URL.');
    this.#spendUse('open a link');
    this.#host.openLink(link);
  }

  #callTool({ name, arguments: input = {} }: JsonObject): Promise<JsonObject> {
    if (typeof name !== 'string' || !isObject(input))
      throw misuse('Give tools/call a name, and an object of arguments.');
    return this.#host.server.callTool(name, input);
  }

  #readResource({ uri }: JsonObject): Promise<JsonObject> {
    const { server } = this.#host;
    if (!server.readsResources) throw misuse('Its back end has no route for resources. Use a tool instead.');
    if (typeof uri !== 'string') throw misuse('Give resources/read a uri.');
    return server.readResource(uri);
  }
}
