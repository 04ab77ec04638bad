import { isObject, type Json, type JsonObject } from '../../model/json.js';
import { AgentChatError } from '../../model/problem.js';

/** An app's page, and what it asks of its host. */
export interface AppResource {
  html: string;
  csp: Json | undefined;
  permissions: Json | undefined;
  hasBorder: boolean;
}

function htmlOf({ text, blob }: JsonObject): string | undefined {
  if (typeof text === 'string') return text;
  if (typeof blob !== 'string') return undefined;
  try {
    return new TextDecoder().decode(Uint8Array.from(atob(blob), (byte) => byte.charCodeAt(0)));
  } catch {
    // What is not base64 is reported as a resource with no HTML.
    return undefined;
  }
}

/** Reads the result of `resources/read`. Throws if it holds no app. */
export function toAppResource({ contents }: JsonObject, uri: string): AppResource {
  const content = [contents].flat().find((item): item is JsonObject => isObject(item) && item.uri === uri) ?? {};
  const isHtml = typeof content.mimeType === 'string' && /^text\/html\b/i.test(content.mimeType);
  const html = isHtml ? htmlOf(content) : undefined;
  if (html === undefined) {
    const remedy = 'Give it in contents, with that uri, the type text/html;profile=mcp-app, and text or blob.';
    throw new AgentChatError('agent', `Its server gave no HTML. ${remedy}`);
  }
  const ui = isObject(content._meta) && isObject(content._meta.ui) ? content._meta.ui : {};
  return { html, csp: ui.csp, permissions: ui.permissions, hasBorder: ui.prefersBorder !== false };
}
