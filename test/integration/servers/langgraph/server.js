import { writeFile } from 'node:fs/promises';

export { installPython as install } from '../install.js';

/** The names of the graphs in graphs.py. */
const GRAPHS = [
  ...['agent', 'per_call', 'no_rejecting', 'responding', 'approval_node', 'boolean_schema', 'object_schema'],
  ...['with_breakpoint', 'nested', 'delegating', 'routing', 'criticising', 'guarded', 'faltering', 'summarising'],
  'reporting',
];

const QUIET = { LANGGRAPH_CLI_NO_ANALYTICS: '1', LANGGRAPH_NO_VERSION_CHECK: '1', LANGSMITH_TRACING: 'false' };

export async function start({ launch, python, port, source, installed, home }) {
  const graphs = Object.fromEntries(GRAPHS.map((name) => [name, `graphs:${name}`]));
  await writeFile(`${home}/langgraph.json`, JSON.stringify({ dependencies: [source], graphs }));
  const flags = ['--host=127.0.0.1', `--port=${port}`, '--no-browser', '--no-reload', '--n-jobs-per-worker=4'];
  const env = { ...QUIET, PYTHONPYCACHEPREFIX: `${installed}/bytecode`, LOG_LEVEL: 'WARNING' };
  await launch(python, ['-m', 'langgraph_cli', 'dev', ...flags, '--allow-blocking'], { env, port });
}
