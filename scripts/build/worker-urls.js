import path from 'node:path';

const TABLE = path.resolve('src/client/transport/bundled-workers.ts');

/**
 * Names each worker's file in the way that Vite, webpack and Turbopack take for a file to serve with the app.
 * The paths are relative to dist/esm/chunks/.
 */
export function workerUrls(files) {
  const entries = files.map((file) => `'${file}': () => new URL('../../${file}', import.meta.url),`);
  const table = `export const bundledWorkers = {\n${entries.join('\n')}\n};`;
  return { name: 'worker-urls', load: (id) => (id === TABLE ? table : null) };
}
