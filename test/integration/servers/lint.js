// Checks the Python of the servers with Ruff. `--fix` applies its fixes and its format.
import { runPythonTool } from './install.js';

const fixes = process.argv.includes('--fix');
const options = { cwd: import.meta.dirname };

await runPythonTool('ruff', ['check', '--no-cache', ...(fixes ? ['--fix'] : [])], options);
await runPythonTool('ruff', ['format', '--no-cache', ...(fixes ? [] : ['--diff'])], options);
