// A schedule is a seed and a list of steps. simulation.js has a method for each type of step.
// counterexamples.json holds whole schedules, so a step must do as before when it lacks a field that is new.
import fc from 'fast-check';

export const record = (fields) => fc.record(fields, { noNullPrototype: true });
export const step = (weight, type, fields = {}) => ({
  weight,
  arbitrary: record({ type: fc.constant(type), ...fields }),
});
export const mostly = (usual, ...others) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary: fc.constantFrom(...others) });

const tab = fc.nat(2);

/** The steps about long conversations and their reads. With `isOld`, only reads of the first message fail. */
export const reading = [
  step(2, 'loadOlder', { tab }),
  step(3, 'failReads', { isOld: fc.boolean(), skip: mostly(0, 1, 2, 3), count: mostly(1, 2, 3, 9) }),
];

/** Up to `maxLength` steps. A long conversation takes long to play, so only one schedule in `rarity` has one. */
export function stepsOf(anyStep, maxLength, rarity) {
  const steps = fc.array(anyStep, { minLength: 1, maxLength, size: 'max' });
  const lengthening = record({ draw: fc.noBias(fc.nat(rarity - 1)), at: mostly(0, 4, 8, 16), tab });
  return fc
    .tuple(steps, lengthening)
    .map(([steps, { draw, at, tab }]) => (draw === 1 ? steps.toSpliced(at, 0, { type: 'chatAtLength', tab }) : steps));
}

const pick = fc.nat(3);
const user = mostly('ada', 'bo');
/** The engine dies just after it has stored what the person did, and the page is slow to notice. */
export const mishap = mostly(false, true);
/** A model reads a picture, and refuses a scan. */
const file = mostly(undefined, 'picture', 'picture', 'scan');
const faults = ['lose-request', 'lose-reply', 400, 401, 409, 429, 500, 502, 503, 504, 'router-503', 'sign-in', 413];

const people = [
  step(14, 'send', { tab, asks: fc.constantFrom('nothing', 'approval', 'question'), file, mishap }),
  step(4, 'stop', { tab, mishap }),
  step(8, 'decide', { tab, approves: fc.boolean(), hasReason: fc.boolean(), mishap }),
  step(5, 'retry', { tab, pick, mishap }),
  step(2, 'regenerate', { tab, mishap }),
  step(2, 'withdraw', { tab, pick, mishap }),
  step(1, 'newConversation', { tab }),
  step(1, 'openConversation', { tab, pick }),
  step(1, 'erase', { tab, isAll: fc.boolean(), mishap }),
  step(4, 'navigate', { tab, user, hasOwnEngine: fc.boolean() }),
  step(1, 'showTenant', { tab, tenant: fc.constantFrom('north', 'south') }),
  step(1, 'leaveAndGoBack', { tab, milliseconds: fc.nat(2000) }),
];

const troubles = [
  step(8, 'cut', { how: fc.constantFrom('drop', 'close', 'silence'), isInsideFrame: fc.boolean() }),
  step(4, 'kill'),
  step(4, 'killAtWrite', { count: fc.nat(4), isAfter: fc.boolean() }),
  step(8, 'fault', {
    fault: fc.constantFrom(...faults),
    kind: fc.constantFrom(undefined, undefined, 'send', 'resume', 'cancel', 'decision'),
    times: mostly(1, 2, 3, 9),
  }),
  step(2, 'expireTokens'),
  step(1, 'failRefresh', { tab }),
  step(1, 'hangRefresh'),
  step(2, 'failRun'),
  step(1, 'setClockBack'),
  step(1, 'openDialog', { tab, milliseconds: fc.nat(8000) }),
  step(2, 'loseTrackAndSend', { tab }),
  step(2, 'toggleNetwork'),
  step(1, 'freeze', { tab, milliseconds: fc.nat(3000) }),
  step(1, 'loseCommits', { tab, count: fc.integer({ min: 1, max: 4 }) }),
];

const upheavals = [
  step(1, 'fillStorage', { milliseconds: fc.nat(3000) }),
  step(1, 'returnDaysLater'),
  step(1, 'deploy'),
];

const anyStep = fc.oneof(
  step(30, 'wait', { milliseconds: fc.oneof(fc.nat(60), fc.nat(600), fc.nat(1500), fc.nat(4000)) }),
  ...people,
  ...troubles,
  ...reading,
  ...upheavals,
);

export const anySchedule = record({
  seed: fc.nat(),
  /** The worker is the first release's until a deploy. */
  startsOnRelease: mostly(false, true),
  /** People sign in with the browser's one cookie, instead of each page's headers. */
  hasCookie: mostly(false, true),
  /** The database never opens, as behind a deletion that another page blocks. */
  isDatabaseBlocked: fc.nat(11).map((draw) => draw === 5),
  steps: stepsOf(anyStep, 40, 20),
});
