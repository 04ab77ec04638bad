// Openings and checks that many end-to-end tests share.

/**
 * Opens a page in front of a new agent, asks 'Question', and waits until the run's first words, 'One, ', are shown.
 * `options` go to the agent, but for `attributes`, which are added to the element's.
 */
export async function midAnswer({ site, startAgent, open }, kind, { attributes, ...options } = {}) {
  const agent = await startAgent(kind, options);
  const url = site.page({ attributes: { ...agent.attributes, ...attributes } });
  const tab = await open(url);
  await tab.send('Question');
  const run = (await agent.run()).say('One, ');
  await tab.untilAnswer('One, ', 'streaming');
  return { agent, url, tab, run };
}

/** One turn, as `tab.transcript()` gives it. */
export function turn(question, answer, status = 'done') {
  return [
    ['user', 'done', question],
    ['assistant', status, answer],
  ];
}

/**
 * Asks 'Next' and waits for its answer. This shows that the chat still works. It also gives a request that should not
 * be made a whole round trip in which to arrive, so count requests after it.
 */
export async function askNext(tab, agent) {
  const index = agent.runs.length;
  await tab.send('Next');
  (await agent.run(index)).finish('Next answer.');
  await tab.untilAnswer('Next answer.', 'done');
}

/** The routes that an agent was asked for, in order, without the probes and the looks by which a page catches up. */
export function routesAsked(agent) {
  return agent.requests.map(({ route }) => route).filter((route) => route !== 'probe' && route !== 'look');
}

/** The message that began each run of an agent, in order. */
export function prompts(agent) {
  return agent.runs.map(({ prompt }) => prompt);
}
