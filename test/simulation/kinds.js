// The kinds of schedule: those of each kind of server, and those with page tools, with versions and with `routes.live`.
import fc from 'fast-check';
import { randomSeries } from '../support/fakes/clock.js';
import { anyLiveSchedule } from './live/schedule.js';
import { LiveSimulation } from './live/simulation.js';
import { anyToolSchedule } from './page-tools/schedule.js';
import { ToolSimulation } from './page-tools/simulation.js';
import { anySchedule } from './schedule.js';
import { SERVERS } from './servers/index.js';
import { Simulation } from './simulation.js';
import { anyVersionSchedule } from './versions/schedule.js';
import { VersionSimulation } from './versions/simulation.js';

const SPECIAL = {
  'page tools': [anyToolSchedule, ToolSimulation],
  versions: [anyVersionSchedule, VersionSimulation],
  live: [anyLiveSchedule, LiveSimulation],
};

export const KINDS = [...Object.keys(SERVERS), ...Object.keys(SPECIAL)];

let current;
// An error that the product leaves unhandled would reach the host's page, or end a worker's task.
process.on('unhandledRejection', (error) => current.violations.push(error));
globalThis.reportError = (error) => current.violations.push(error);

/** Rejects if the schedule breaks a promise. It goes the same way each time. */
export function playSchedule(sources, kind, schedule) {
  const [, Special] = SPECIAL[kind] ?? [];
  // Ids sort the stored keys, so they too follow from the seed.
  const random = randomSeries(schedule.seed, 'ids');
  crypto.getRandomValues = (bytes) => bytes.map(() => random() * 256);
  current = Special ? new Special(sources, schedule) : new Simulation(sources, kind, schedule);
  return current.play(schedule.steps);
}

/** The property that every schedule of this kind keeps the promises. */
export function keepsPromises(sources, kind) {
  const [schedules = anySchedule] = SPECIAL[kind] ?? [];
  return fc.asyncProperty(schedules, (schedule) => playSchedule(sources, kind, schedule));
}
