import { build } from 'esbuild';

/** Development builds, so that a framework's warnings are seen. */
const DEVELOPMENT = {
  'process.env.NODE_ENV': '"development"',
  __VUE_OPTIONS_API__: 'true',
  __VUE_PROD_DEVTOOLS__: 'false',
  __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
};

function hostFiles(files) {
  return {
    name: 'host-files',
    setup(plugin) {
      plugin.onResolve({ filter: /^\.\// }, ({ path }) => (files[path] ? { path, namespace: 'host' } : undefined));
      plugin.onLoad({ filter: /./, namespace: 'host' }, ({ path }) => ({
        contents: files[path],
        resolveDir: import.meta.dirname,
      }));
    },
  };
}

/**
 * Bundles a host's script, which imports the built package by its name, as a host's bundler would. It may have JSX.
 * - `files`: the text of modules that it imports, by their paths, such as './acme.js'.
 * - `format`: 'iife' or 'esm'.
 */
export async function bundle(contents, { files = {}, format = 'iife' } = {}) {
  const { outputFiles } = await build({
    stdin: { contents, loader: 'jsx', resolveDir: import.meta.dirname },
    bundle: true,
    write: false,
    format,
    jsx: 'automatic',
    define: DEVELOPMENT,
    plugins: [hostFiles(files)],
    // As for a package in node_modules.
    logOverride: { 'empty-import-meta': 'silent' },
  });
  return outputFiles[0].text;
}
