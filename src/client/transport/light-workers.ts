import { bundledWorkers } from './bundled-workers.js';
import { assetUrl } from './script.js';

function urlInBundle(file: string): URL | undefined {
  const locate = bundledWorkers[file];
  if (!locate) return undefined;
  try {
    // Turbopack gives a stand-in for a URL, which has a path and no origin.
    const url = new URL(locate(), location.href);
    // A bundler that leaves the URL as it is has served nothing there.
    const isRenamed = !url.pathname.endsWith(`/${file}`);
    return isRenamed || url.pathname.includes('/dist/') ? url : undefined;
  } catch {
    // A bundle that is not a module has no `import.meta.url`.
    return undefined;
  }
}

/** Where a light worker is served: with the chat's other files, or where an app's bundler has put it. */
export function lightWorkerUrl(name: string): URL | undefined {
  const file = `agent-chat-sw-${name}.js`;
  return assetUrl(file) ?? urlInBundle(file);
}
