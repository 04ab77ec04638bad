// Takes the place of src/engine/host/control.ts. These commands need no stored state, so a page that finds them missing
// in its worker loads an engine of its own for them.
export const CONTROL_HANDLERS = {};
