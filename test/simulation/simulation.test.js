import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { keepsPromises } from './simulation.js';

test('a thousand schedules keep the promises, for every way of resuming', async () => {
  // In a process of its own, because the test runner tracks every promise, which doubles the time.
  const args = ['--import', 'tsx', `${import.meta.dirname}/run.js`, '1000', '1'];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  assert.equal(stdout.match(/200 schedules kept the promises/g).length, 5);
});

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
