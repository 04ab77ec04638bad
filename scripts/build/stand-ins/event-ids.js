// Takes the place of src/engine/stream/event-ids.ts in the worker of a protocol that does not resume by event id.
export const filterRepeats = () => {};
export const markSeen = () => {};
export const resumesById = () => false;
