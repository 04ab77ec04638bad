import fc from 'fast-check';

/** `EXPLORE=50` plays fifty times the cases, from a new seed. Without it, every run plays the same ones. */
const scale = Number(process.env.EXPLORE ?? 0);

/** As `fc.assert`. A failure prints its seed and its shortest case. */
export function assertProperty(property, { numRuns = 100, ...options } = {}) {
  return fc.assert(property, { ...options, ...(scale ? { numRuns: numRuns * scale } : { numRuns, seed: 1 }) });
}
