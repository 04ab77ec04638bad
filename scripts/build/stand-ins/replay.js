// Takes the place of src/engine/stream/replay.ts in the worker of a protocol that replays no stream.
export const endsAtDecision = () => false;
export const hasCaughtUp = () => true;
