// Checks the shell commands of the docs. Those that install are run by test/integration/package.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ROOT } from '../../support/snippets.js';

const scriptsOf = (folder) => Object.keys(JSON.parse(readFileSync(path.join(ROOT, folder, 'package.json'))).scripts);

/** Runs the package's own command in a folder that is then thrown away. */
function cliErrors(words) {
  if (words.some((word) => /^[/~]|\.\./.test(word))) return [`Give a folder inside the project: ${words.join(' ')}`];
  const cwd = mkdtempSync(path.join(os.tmpdir(), 'agent-chat-docs-'));
  const { status, stderr } = spawnSync(process.execPath, [path.join(ROOT, 'scripts/package/cli.js'), ...words], {
    cwd,
  });
  rmSync(cwd, { recursive: true });
  return status === 0 ? [] : [String(stderr)];
}

export function shellErrorsIn(code, page) {
  const syntax = spawnSync('sh', ['-n'], { input: code });
  const errors = syntax.status ? [String(syntax.stderr)] : [];
  const scripts = scriptsOf(page === 'docs/nextjs.md' ? 'test/integration/package/next-app' : '.');
  for (const [, name] of code.matchAll(/\bnpm run ([\w:-]+)/g)) {
    if (!scripts.includes(name)) errors.push(`There is no script ${name}`);
  }
  for (const [, words] of code.matchAll(/\bnpx agent-chat ([^#&;|\n]*)/g)) {
    errors.push(...cliErrors(words.trim().split(/\s+/)));
  }
  return errors;
}
