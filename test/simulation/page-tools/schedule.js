// simulation.js has a method for each type of step.
import fc from 'fast-check';
import { mostly, record, step } from '../schedule.js';

const tab = fc.nat(2);
const round = fc.array(fc.constantFrom('add', 'add', 'look', 'pay', 'go'), { minLength: 1, maxLength: 3 });
const page = {
  tab,
  hasTools: mostly(true, false),
  /** The page's script sets its tools this late, which can be after the chat has given up waiting for them. */
  toolsDelay: mostly(0, 2000, 8000, 12_000),
  hasOwnEngine: mostly(false, true),
};

const anyStep = fc.oneof(
  step(30, 'wait', { milliseconds: fc.oneof(fc.nat(60), fc.nat(600), fc.nat(1500), fc.nat(5000)) }),
  step(8, 'send', { tab, plan: fc.array(round, { minLength: 1, maxLength: 3 }) }),
  step(5, 'decide', { tab, approves: mostly(true, false, false), hasReason: mostly(true, false) }),
  step(1, 'stop', { tab }),
  step(2, 'retry', { tab }),
  step(6, 'reload', page),
  step(3, 'replaceTab', page),
  step(3, 'leaveAtResult', { milliseconds: fc.nat(1500) }),
  step(2, 'stayAway', { hours: fc.constantFrom(30, 20) }),
  step(2, 'freeze', { tab, milliseconds: fc.nat(6000) }),
  step(4, 'kill'),
  step(4, 'killAtWrite', { count: fc.nat(4), isAfter: fc.boolean() }),
  step(4, 'cut'),
  step(3, 'fault', { fault: fc.constantFrom('lose-request', 'lose-reply', 'cut', 500, 503) }),
  step(2, 'toggleNetwork'),
  step(1, 'fillStorage', { milliseconds: fc.nat(3000) }),
);

export const anyToolSchedule = record({
  seed: fc.nat(),
  steps: fc.array(anyStep, { minLength: 1, maxLength: 40, size: 'max' }),
});
