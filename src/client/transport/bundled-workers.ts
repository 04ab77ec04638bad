/** Where an app's bundler serves each worker's file. The build for bundlers fills it in. */
export const bundledWorkers: Record<string, (() => URL) | undefined> = {};
