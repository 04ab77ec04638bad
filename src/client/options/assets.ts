import { useAssets } from '../transport/script.js';
import { toFolder } from './checks.js';

/** Call it before anything is fetched. */
export function applyAssets(assets: string | undefined): void {
  if (!assets) return;
  try {
    useAssets(toFolder('assets', assets));
  } catch {
    // The check of the options reports a value that is no URL.
  }
}
