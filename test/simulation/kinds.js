// The kinds of schedule: those of each kind of server, and those with page tools.
import fc from 'fast-check';
import { anyToolSchedule } from './page-tools/schedule.js';
import { ToolSimulation } from './page-tools/simulation.js';
import { anySchedule } from './schedule.js';
import { SERVERS } from './servers/index.js';
import { Simulation } from './simulation.js';

export const KINDS = [...Object.keys(SERVERS), 'page tools'];

let current;
// An error that the product leaves unhandled would reach the host's page, or end a worker's task.
process.on('unhandledRejection', (error) => current.violations.push(error));
globalThis.reportError = (error) => current.violations.push(error);

/** The property that every schedule of this kind keeps the promises. */
export function keepsPromises(sources, kind) {
  const hasTools = !(kind in SERVERS);
  return fc.asyncProperty(hasTools ? anyToolSchedule : anySchedule, (schedule) => {
    current = hasTools ? new ToolSimulation(sources, schedule) : new Simulation(sources, kind, schedule);
    return current.play(schedule.steps);
  });
}
