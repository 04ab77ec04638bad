// Checks the Python of the servers and of the sites with Ruff. `--fix` applies its fixes and its format.
import { runPythonTool } from './install.js';

const fixes = process.argv.includes('--fix');
const options = { cwd: import.meta.dirname };
const common = ['--no-cache', '--config=ruff.toml', '.', '../sites'];

await runPythonTool('ruff', ['check', ...common, ...(fixes ? ['--fix'] : [])], options);
await runPythonTool('ruff', ['format', ...common, ...(fixes ? [] : ['--diff'])], options);
