import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createBrotliDecompress } from 'node:zlib';

const PACKAGE = '@sparticuz/chromium';
const VERSION = '147.0.0';
const CACHE = fileURLToPath(new URL(`../../.cache/chromium-${VERSION}`, import.meta.url));

const DISABLED_FEATURES = [
  // Each new window would render its address bar's popups, which costs more than most tests do.
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  // Chromium reads only the last list, so those of Playwright's that matter here are repeated.
  'AimEnabled',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
];

/** Flags for a quiet browser that talks to nobody but the test's own servers. */
export const chromeArgs = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // Chromium 147, which the tests install where there is no browser, has this behind a flag.
  '--enable-blink-features=SharedWorkerExtendedLifetime',
  `--disable-features=${DISABLED_FEATURES.join(',')}`,
  // Chromium refuses to start as root with its sandbox on.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** The path of a Chrome or Chromium: CHROME_PATH, else an installed one, else one from the package registry. */
export async function findChrome() {
  const chosen = process.env.CHROME_PATH;
  if (chosen && !isExecutable(chosen)) {
    throw new Error(`CHROME_PATH is "${chosen}", which is not an executable file. Correct it, or unset it.`);
  }
  return chosen || usualPlaces().find(isUsable) || (await packagedChrome());
}

function usualPlaces() {
  const { PATH = '', LOCALAPPDATA, PROGRAMFILES, 'PROGRAMFILES(X86)': PROGRAMFILES_X86 } = process.env;
  const within = (folders, files) =>
    folders.filter(Boolean).flatMap((folder) => files.map((file) => path.join(folder, file)));
  const onPath = PATH.split(path.delimiter);
  if (process.platform === 'win32') {
    const programs = ['Google/Chrome/Application/chrome.exe', 'Chromium/Application/chrome.exe'];
    return [...within(onPath, ['chrome.exe']), ...within([PROGRAMFILES, PROGRAMFILES_X86, LOCALAPPDATA], programs)];
  }
  const commands = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];
  const apps = ['Google Chrome', 'Chromium'].map((name) => `${name}.app/Contents/MacOS/${name}`);
  return [
    ...within([...onPath, '/usr/bin', '/usr/local/bin', '/snap/bin', '/opt/google/chrome'], commands),
    ...within(['/Applications', path.join(os.homedir(), 'Applications')], apps),
  ];
}

function isExecutable(file) {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Ubuntu ships a `chromium-browser` that only says to install a snap. On Windows, `--version` opens a window. */
function isUsable(file) {
  return isExecutable(file) && (process.platform === 'win32' || spawnSync(file, ['--version']).status === 0);
}

async function packagedChrome() {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('No Chrome or Chromium was found. Install one, or set CHROME_PATH to its executable.');
  }
  const launcher = path.join(CACHE, 'launch');
  if (fs.existsSync(launcher)) return launcher;

  console.error(`No Chrome or Chromium was found, so ${PACKAGE} is being installed into ${CACHE}.`);
  fs.mkdirSync(path.dirname(CACHE), { recursive: true });
  // Built aside and renamed, so that neither an interrupted nor a parallel run leaves half a browser.
  const draft = fs.mkdtempSync(`${CACHE}-`);
  try {
    await unpack(draft);
    writeLauncher(draft);
    if (!fs.existsSync(launcher)) fs.renameSync(draft, CACHE);
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  return launcher;
}

/** The package's own unpacking goes to the shared temporary folder, and leaves out NSS except on AWS Lambda. */
async function unpack(folder) {
  const flags = ['--prefix', folder, '--no-save', '--no-audit', '--no-fund', '--ignore-scripts'];
  execFileSync('npm', ['install', ...flags, `${PACKAGE}@${VERSION}`], { stdio: ['ignore', 2, 2] });
  const installed = path.join(folder, 'node_modules', PACKAGE);
  const { extract } = createRequire(path.join(installed, 'package.json'))('tar-fs');
  const inflate = (file, target) =>
    pipeline(fs.createReadStream(path.join(installed, 'bin', file)), createBrotliDecompress(), target);
  await Promise.all([
    inflate('chromium.br', fs.createWriteStream(path.join(folder, 'chromium'), { mode: 0o755 })),
    inflate('swiftshader.tar.br', extract(folder)),
    inflate('al2023.tar.br', extract(folder)),
    inflate('fonts.tar.br', extract(path.join(folder, 'fonts'))),
  ]);
  fs.rmSync(path.join(folder, 'node_modules'), { recursive: true });
}

/** A script that supplies the bundled fonts, and the bundled libraries where the machine has none of its own. */
function writeLauncher(folder) {
  fs.writeFileSync(
    path.join(folder, 'fonts.conf'),
    `<fontconfig>
  <include ignore_missing="yes">/etc/fonts/fonts.conf</include>
  <dir prefix="relative">fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
</fontconfig>
`,
  );
  fs.writeFileSync(
    path.join(folder, 'launch'),
    `#!/bin/sh
here=$(dirname "$0")
export FONTCONFIG_FILE="$here/fonts.conf"
"$here/chromium" --version >/dev/null 2>&1 || export LD_LIBRARY_PATH="$here/lib\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
exec "$here/chromium" "$@"
`,
    { mode: 0o755 },
  );
}
