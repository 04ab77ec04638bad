/** The graph that runs unless `body` names another. */
export const DEFAULT_ASSISTANT = 'agent';
