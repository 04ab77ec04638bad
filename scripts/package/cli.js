#!/usr/bin/env node
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const DIST = path.join(ROOT, 'dist');
const SCRIPT = 'agent-chat.js';
const SOURCE_MAPS = '--source-maps';

const USAGE = `Usage: agent-chat init <public folder> [${SOURCE_MAPS}]

Copies the chat's files to <public folder>/agent-chat/ and prints the HTML to paste.
The public folder is the one that your site serves at /, such as public or static.
Run it again after each upgrade.

  ${SOURCE_MAPS}  Also copies the source maps, for debugging the chat itself.`;

function fail(message) {
  console.error(`agent-chat: ${message}`);
  process.exit(1);
}

function contentOf(name, withMaps) {
  const text = readFileSync(path.join(DIST, name), 'utf8');
  // A browser's developer tools would ask for the missing map, and warn.
  return withMaps ? text : text.replace(/^\/\/# sourceMappingURL=.*\n?/m, '');
}

function init(folder, { withMaps }) {
  if (!existsSync(path.join(DIST, SCRIPT))) fail(`The package is not built. Run "npm run build" in ${ROOT} first.`);
  const target = path.join(folder, 'agent-chat');
  const wanted = withMaps ? /\.(js|html|map|txt)$/ : /\.(js|html|txt)$/;
  const others = readdirSync(DIST).filter((name) => wanted.test(name) && name !== SCRIPT);
  try {
    mkdirSync(target, { recursive: true });
    // The site may be live. So the script goes last, no file is seen half written, and open pages keep their old chunks.
    for (const name of [...others, SCRIPT]) {
      const destination = path.join(target, name);
      writeFileSync(`${destination}.new`, contentOf(name, withMaps));
      renameSync(`${destination}.new`, destination);
    }
  } catch (error) {
    fail(`Cannot write to ${target} (${error.code}). Give a folder that you may write to.`);
  }
  console.log(`Copied the chat to ${target}. Paste this into your pages, with your agent's URL and protocol:

  <script src="/agent-chat/${SCRIPT}"></script>
  <agent-chat endpoint="/api/chat" protocol="ai-sdk"></agent-chat>
`);
}

const commands = { init };
const withMaps = process.argv.includes(SOURCE_MAPS);
const given = process.argv.slice(2).filter((word) => word !== SOURCE_MAPS);
const [command, folder, ...extra] = given;
const option = given.find((word) => word.startsWith('-'));

if (option === '--help' || option === '-h') console.log(USAGE);
else if (option === '--version') console.log(JSON.parse(readFileSync(path.join(ROOT, 'package.json'))).version);
else if (option) fail(`There is no option "${option}".\n\n${USAGE}`);
else if (!command) fail(`Give a command.\n\n${USAGE}`);
else if (!Object.hasOwn(commands, command)) fail(`There is no command "${command}".\n\n${USAGE}`);
else if (!folder || extra.length) fail(`Give one folder, in quotes if its name has spaces.\n\n${USAGE}`);
else commands[command](folder, { withMaps });
