// simulation.js has a method for each type of step.
import fc from 'fast-check';
import { mostly, record, step } from '../schedule.js';

const tab = fc.nat(2);
/** Chooses among the server's conversations, from the latest. */
const pick = mostly(0, 1, 2);
const page = { tab, hasOwnEngine: mostly(false, true) };

const anyStep = fc.oneof(
  step(30, 'wait', { milliseconds: fc.oneof(fc.nat(60), fc.nat(600), fc.nat(1500), fc.nat(7000)) }),
  step(9, 'send', { tab }),
  step(12, 'post', { pick, what: mostly('message', 'notice', 'typing', 'nonsense'), count: mostly(1, 2, 3, 12) }),
  step(2, 'correct', { pick, back: fc.nat(40) }),
  step(4, 'handOver', { pick }),
  step(2, 'closeCase', { pick }),
  step(4, 'signIn', { ...page, user: fc.constantFrom('ada', 'bo', '') }),
  step(2, 'sendWhileSigningIn', { ...page, user: fc.constantFrom('ada', 'bo'), milliseconds: fc.nat(30) }),
  step(5, 'reload', page),
  step(1, 'newConversation', { tab }),
  step(1, 'toggleVisibility', { tab }),
  step(2, 'freeze', { tab, milliseconds: fc.nat(12_000) }),
  step(3, 'kill', { pick }),
  step(4, 'killAtWrite', { count: fc.nat(4), isAfter: fc.boolean() }),
  step(3, 'cut'),
  step(3, 'fault', { fault: fc.constantFrom('lose-request', 'tear', 'forget-cursor', 500, 503) }),
  step(2, 'failReads', { skip: fc.nat(3), count: mostly(1, 2, 3) }),
  step(2, 'toggleNetwork'),
);

export const anyLiveSchedule = record({
  seed: fc.nat(),
  polls: fc.boolean(),
  hasCookie: fc.boolean(),
  hasWorker: mostly(true, false),
  firstUser: fc.constantFrom('', 'ada'),
  /** The site gives every user's conversation one name, or has `keep-on-sign-in`, or neither. */
  site: fc.constantFrom('plain', 'named', 'keeping', 'keeping'),
  steps: fc.array(anyStep, { minLength: 1, maxLength: 40, size: 'max' }),
});
