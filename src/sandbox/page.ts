// The script of `agent-chat-sandbox.html`. It shows one MCP App, and passes messages between that and the chat.
import { isObject, type JsonObject } from '../model/json.js';
import { APP_USED, OF_SANDBOX, RESOURCE_READY, SANDBOX_READY } from './messages.js';
import { policyOf } from './policy.js';

/** Milliseconds. No browser counts a use for longer. */
const LONGEST_USE = 5000;

/** The requests that the chat allows once for each use. */
const ACTS = ['ui/message', 'ui/open-link'];

let shown: { app: HTMLIFrameElement; chatOrigin: string } | undefined;
let hasToldOfUse = false;
/** Until then, the browser may still be counting a use that the app has acted on. */
let spentUntil = 0;

function methodOf(message: unknown): string {
  return isObject(message) && typeof message.method === 'string' ? message.method : '';
}

function notifyChat(method: string, origin: string): void {
  parent.postMessage({ jsonrpc: '2.0', method, params: {} }, origin);
}

/** The app inherits this page's policy. Its `frame-src` also decides where the app's own frame may navigate. */
function restrictPage(csp: unknown): void {
  const policy = document.createElement('meta');
  policy.httpEquiv = 'Content-Security-Policy';
  policy.content = policyOf(csp);
  document.head.append(policy);
}

function show({ html, csp, permissions, title }: JsonObject, chatOrigin: string): void {
  if (typeof html !== 'string') return;
  restrictPage(csp);
  const app = document.createElement('iframe');
  // With no origin of its own, an app cannot reach this page or another app. So any site may frame this page.
  app.setAttribute('sandbox', 'allow-scripts allow-forms');
  if (isObject(permissions) && permissions.clipboardWrite) app.allow = 'clipboard-write *';
  if (typeof title === 'string') app.title = title;
  app.srcdoc = html;
  shown = { app, chatOrigin };
  document.body.append(app);
}

/** A browser activates the frames above the one that is used, and never one of another origin below it. */
function tellOfUse(method: string, chatOrigin: string): void {
  const { isActive, hasBeenActive } = navigator.userActivation;
  const now = performance.now();
  if (isActive && now < spentUntil) return;
  spentUntil = isActive && ACTS.includes(method) ? now + LONGEST_USE : 0;
  const isNews = isActive || (hasBeenActive && !hasToldOfUse);
  if (!isNews) return;
  hasToldOfUse = true;
  notifyChat(APP_USED, chatOrigin);
}

/** A frame is see-through only while it has the colour scheme of the page around it. */
function followTheme(message: unknown): void {
  if (!isObject(message)) return;
  const isChange = message.method === 'ui/notifications/host-context-changed';
  const context = isChange ? message.params : isObject(message.result) && message.result.hostContext;
  if (isObject(context) && typeof context.theme === 'string')
    document.documentElement.style.colorScheme = context.theme;
}

function receive({ source, origin, data }: MessageEvent<unknown>): void {
  const method = methodOf(data);
  if (!shown) {
    const isResource = source === parent && origin !== location.origin && method === RESOURCE_READY;
    if (isResource && isObject(data) && isObject(data.params)) show(data.params, origin);
    return;
  }
  if (method.startsWith(OF_SANDBOX)) return;
  if (source === parent) {
    followTheme(data);
    shown.app.contentWindow?.postMessage(data, '*');
  } else if (source === shown.app.contentWindow) {
    // The chat reads a message as JSON, where a `String` object would become a method that was not seen here.
    if (isObject(data) && data.method !== undefined && !method) return;
    tellOfUse(method, shown.chatOrigin);
    parent.postMessage(data, shown.chatOrigin);
  }
}

// In a window of its own, it would show a stranger's HTML under the site's address.
if (parent !== window) {
  addEventListener('message', receive);
  notifyChat(SANDBOX_READY, '*');
}
