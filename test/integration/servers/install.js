// Installs a server at the versions that its folder pins.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const INSTALLS = path.resolve(process.env.SERVER_INSTALLS || path.join(import.meta.dirname, '../../../.cache/servers'));
const LOCK_FILES = ['requirements.txt', 'package-lock.json', '.python-version'];
const PYTHON_TOOLS = { uv: '0.13.15', ruff: '0.17.8' };
const OLDEST_PYTHON = '3.11';

/** Runs a program to its end, and throws if it fails. */
export function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { stdio: 'inherit', ...options });
  if (error?.code === 'ENOENT') throw new Error(`${command} was not found. Install it, and put it on the PATH.`);
  if (status !== 0) throw new Error(`${[command, ...args].join(' ')} failed. Its output is above.`, { cause: error });
}

/** Runs `install` unless it has already succeeded in `folder` with the same `pins`. */
async function installOnce(folder, pins, install) {
  const stamp = path.join(folder, '.installed');
  const digest = createHash('sha256').update(JSON.stringify(pins)).digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(stamp, { force: true });
  mkdirSync(folder, { recursive: true });
  await install();
  writeFileSync(stamp, digest);
}

/** Runs `uv` or `ruff`. Each is installed from PyPI when it is first needed. */
export async function runPythonTool(name, args, options) {
  const folder = path.join(INSTALLS, `.${name}`);
  await installOnce(folder, PYTHON_TOOLS[name], () => {
    run('python3', ['-m', 'venv', folder]);
    const flags = ['--quiet', '--disable-pip-version-check'];
    run(path.join(folder, 'bin/pip'), ['install', ...flags, `${name}==${PYTHON_TOOLS[name]}`]);
  });
  run(path.join(folder, 'bin', name), args, { env: { ...process.env, UV_PYTHON_DOWNLOADS: 'never' }, ...options });
}

const pythonIn = (installed) => path.join(installed, 'venv/bin/python');

/** The version in `.python-version`, for a server that needs a newer Python than the system may have. */
function ownPythonOf(source) {
  const file = path.join(source, '.python-version');
  return existsSync(file) ? readFileSync(file, 'utf8').trim() : undefined;
}

/** Installs `requirements.txt` into `venv`. */
export async function installPython({ source, installed }) {
  const python = pythonIn(installed);
  const ownVersion = ownPythonOf(source);
  if (ownVersion) installConda({ installed }, [`python=${ownVersion}`]);
  const base = ownVersion ? path.join(installed, 'conda/bin/python') : 'python3';
  if (!existsSync(python)) run(base, ['-m', 'venv', '--without-pip', path.join(installed, 'venv')]);
  await runPythonTool('uv', ['pip', 'sync', '--quiet', '--python', python, path.join(source, 'requirements.txt')]);
}

export function lockPython(source) {
  const version = ownPythonOf(source) ?? OLDEST_PYTHON;
  const flags = ['--quiet', '--universal', '--no-header', '--no-annotate', `--python-version=${version}`];
  const files = [path.join(source, 'requirements.in'), '--output-file', path.join(source, 'requirements.txt')];
  return runPythonTool('uv', ['pip', 'compile', ...flags, ...files]);
}

/** Installs `package-lock.json` into `node_modules`, and runs no package's scripts. */
export function installNode({ source, installed }, options) {
  for (const file of ['package.json', 'package-lock.json', '.npmrc']) {
    if (existsSync(path.join(source, file))) copyFileSync(path.join(source, file), path.join(installed, file));
  }
  const flags = ['--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  run('npm', ['ci', ...flags], { cwd: installed, ...options });
}

/** Installs packages of conda-forge, such as `nodejs=24.1.0`, into `conda`. */
export function installConda({ installed }, packages) {
  const prefix = path.join(installed, 'conda');
  const verb = existsSync(path.join(prefix, 'conda-meta')) ? 'install' : 'create';
  run('micromamba', [
    verb,
    '--yes',
    '--quiet',
    '--prefix',
    prefix,
    '--override-channels',
    '-c',
    'conda-forge',
    ...packages,
  ]);
}

/** Installs the server in the folder `source` if that is needed. Returns its module and its places. */
export async function prepareServer(source) {
  const definition = await import(pathToFileURL(path.join(source, 'server.js')));
  const installed = path.join(INSTALLS, path.basename(source));
  const locks = LOCK_FILES.map((file) => path.join(source, file)).filter((file) => existsSync(file));
  const pins = [definition.pins, ...locks.map((file) => readFileSync(file, 'utf8'))];
  const places = { source, installed, python: pythonIn(installed) };
  await installOnce(installed, pins, () => {
    console.log(`Installing ${path.basename(source)} into ${installed}`);
    return definition.install(places);
  });
  return { definition, places };
}
