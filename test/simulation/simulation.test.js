// SCHEDULES sets how many are played in all, and SEED which. A failure prints its seed and its shortest schedule.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { SERVERS } from './server.js';
import { keepsPromises } from './simulation.js';

const kinds = Object.keys(SERVERS);
const numRuns = Math.ceil(Number(process.env.SCHEDULES ?? 1000) / kinds.length);
const seed = Number(process.env.SEED ?? 1);

for (const kind of kinds) {
  test(`${numRuns} schedules keep the promises where resuming is: ${kind}`, () =>
    fc.assert(keepsPromises(kind), { numRuns, seed }));
}

async function assertCaught(kind, createTamper, violation) {
  const { failed, errorInstance } = await fc.check(keepsPromises(kind, createTamper), {
    numRuns: 2000,
    seed: 1,
    endOnFailure: true,
  });
  assert.ok(failed, 'The simulation did not notice the planted fault');
  assert.match(errorInstance.message, violation);
}

const journalsOf = ({ put = [] }) => put.map(([, record]) => record).filter((record) => record.changes);

test('the simulation catches a cursor that is stored before its events', () =>
  assertCaught(
    'cursor',
    () => {
      let late = [];
      return (write) => {
        for (const record of journalsOf(write)) {
          const text = record.changes.filter(({ op }) => op === 'append');
          record.changes = [...late, ...record.changes.filter(({ op }) => op !== 'append')];
          late = text;
        }
      };
    },
    /shrank|not the start|lost text/,
  ));

test('the simulation catches a request that goes out before the outbox knows', () =>
  assertCaught(
    'none',
    () => (write) => {
      for (const record of journalsOf(write))
        record.changes = record.changes.filter(({ values }) => values?.step !== 'sent');
    },
    /ran 2 times/,
  ));
