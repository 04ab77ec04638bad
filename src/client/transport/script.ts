/** Shared with the script build's loader of chunks. A bundled copy has no script of its own. */
interface PageScript {
  /** The chat's other files are beside this URL. */
  url?: string;
  /** The loader makes this the `url` once a chunk is missing there. */
  spareUrl?: string;
  trust?(url: string): string;
}

declare const AGENT_CHAT_SCRIPT: PageScript | undefined;

const script: PageScript = typeof AGENT_CHAT_SCRIPT === 'undefined' ? {} : AGENT_CHAT_SCRIPT;

export const WORKER_FILE = 'agent-chat-sw.js';

/** The URL of one of the chat's files: in the folder that `assets` names, or else beside the page script. */
export function assetUrl(file: string): URL | undefined {
  return script.url ? new URL(file, script.url) : undefined;
}

/**
 * Takes the chat's files from this folder. It holds for the whole page, whose chats share their code.
 * Chunks run with the page script's nonce, so injected markup must not be able to choose their origin. A third origin
 * is therefore used only where the files turn out to be missing.
 */
export function useAssets(folder: URL): void {
  const knownOrigins = [location.origin, assetUrl('.')?.origin];
  script.spareUrl = folder.href;
  if (knownOrigins.includes(folder.origin)) script.url = folder.href;
}

let policy: { createScriptURL(url: string): unknown } | undefined;

/** Passes a script URL of ours through the `agent-chat` Trusted Types policy, where the browser has those. */
export function trusted(url: string): string {
  try {
    policy ??= window.trustedTypes?.createPolicy('agent-chat', { createScriptURL: (same) => same });
  } catch {
    // The host does not list the policy. It may not enforce Trusted Types either.
  }
  return (policy?.createScriptURL(url) ?? url) as string;
}

// A policy's name can be taken only once, so the loader uses this one for its chunks.
script.trust = trusted;
