// Takes the place of src/engine/turn/refusals.ts in the worker of a protocol that sends no earlier turns.
export const failsAgain = () => false;
export const isMostlyHistory = () => false;
export const leaveOutFiles = () => false;
export const leaveOutUntriedFiles = () => {};
