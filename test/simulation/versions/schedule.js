// simulation.js has a method for each type of step.
import fc from 'fast-check';
import { mishap, mostly, reading, record, step, stepsOf } from '../schedule.js';

const tab = fc.nat(2);
/** Counted from the end. In a long conversation, the high ones are before its tail. */
const pick = fc.oneof({ weight: 4, arbitrary: fc.nat(5) }, fc.integer({ min: 18, max: 24 }));

const anyStep = fc.oneof(
  step(30, 'wait', { milliseconds: fc.oneof(fc.nat(60), fc.nat(1500), fc.nat(5000)) }),
  step(10, 'send', { tab, hasFile: mostly(false, true) }),
  step(9, 'edit', { tab, pick }),
  step(7, 'regenerate', { tab, pick, mishap }),
  step(12, 'select', { tab, pick, index: fc.nat(3) }),
  step(3, 'stop', { tab }),
  step(3, 'retry', { tab, pick }),
  step(3, 'navigate', { tab, hasOwnEngine: mostly(false, true) }),
  step(3, 'cut'),
  step(3, 'kill'),
  step(5, 'killAtWrite', { count: fc.nat(2), isAfter: fc.boolean() }),
  step(2, 'failWrite'),
  ...reading,
  step(4, 'fault', {
    fault: fc.constantFrom('lose-request', 'lose-reply', 400, 503),
    kind: fc.constantFrom('send', 'resume', 'cancel'),
  }),
  step(1, 'failRun'),
  step(2, 'toggleNetwork'),
);

export const anyVersionSchedule = record({
  seed: fc.nat(),
  steps: stepsOf(anyStep, 60, 10),
});
