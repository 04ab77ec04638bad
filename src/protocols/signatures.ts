// A worker that speaks one protocol can still name the one that a server speaks.
import { isObject } from '../model/json.js';
import { SIGNATURES } from './generated/signatures.js';
import type { Signature } from './protocol.js';

export const builtInSignatures = Object.entries(SIGNATURES).map(([name, isTypical]): Signature => ({
  name,
  recognizes: (data, event) => isObject(data) && isTypical(data, event),
}));
