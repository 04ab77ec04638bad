import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/**
 * A plugin of the test runner, which serves lowlight as the build bundles it. A browser cannot import it as it is:
 * the core of highlight.js is CommonJS.
 */
export const bundleLowlight = {
  name: 'bundle-lowlight',
  async serve({ path }) {
    if (!path.endsWith('/node_modules/lowlight/index.js')) return undefined;
    const resolveDir = fileURLToPath(new URL('.', import.meta.url));
    const stdin = { contents: "export { createLowlight } from 'lowlight';", resolveDir };
    const { outputFiles } = await build({ stdin, bundle: true, format: 'esm', write: false });
    return outputFiles[0].text;
  },
};
