// Takes the place of src/protocols/agentflow/control-routes.ts: see control.js.
export const controlRoutes = {};
