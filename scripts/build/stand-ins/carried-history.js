// Takes the place of src/engine/turn/carried-history.ts in the worker of a protocol that never reads earlier turns.
export const historyOf = () => [];
