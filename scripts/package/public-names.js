import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describeElement } from './manifest.js';
import { variantsOf } from './reference.js';
import {
  declaration,
  exportsOf,
  fieldsOf,
  literalsOf,
  MAIN_ENTRIES,
  packageJson,
  publicMembers,
  ROOT,
} from './source.js';

export const LIST = path.join(ROOT, 'scripts/package/public-names.txt');

export function listedNames() {
  return readFileSync(LIST, 'utf8').split(/\r?\n/).filter(Boolean);
}

function commandsOf([bin, file]) {
  const help = execFileSync(process.execPath, [path.join(ROOT, file), '--help'], { encoding: 'utf8' });
  return [...help.matchAll(/^Usage: \S+ (\w+)/gm)].map(([, command]) => `${bin} ${command}`);
}

/** The scripts of the build, but for chunks, which are private and end in a hash. */
function builtFiles() {
  const dist = path.join(ROOT, 'dist');
  if (!existsSync(dist)) throw new Error('The public file names are read from dist/. Run "npm run build" first.');
  return readdirSync(dist).filter(
    (file) => file.endsWith('.js') && !/^agent-chat-(?!sw-).+-[\da-f]{8,}\.js$/.test(file),
  );
}

/** Every name that users may rely on, as `kind name`. */
export function publicNames() {
  const element = describeElement();
  const namesOf = (entries) => entries.map(({ name }) => name);
  const membersOf = (name) => publicMembers(declaration(name)).map((member) => member.name.getText());
  const withInherited = (name) => publicMembers({ members: fieldsOf(name).flatMap((field) => field.declarations) });
  const typesOf = (name) => variantsOf(name).flatMap(({ types }) => types);
  const kinds = {
    path: Object.keys(packageJson.exports).map((subpath) => path.posix.join(packageJson.name, subpath)),
    export: MAIN_ENTRIES.flatMap((entry) => exportsOf(entry).map(({ name }) => `${entry} ${name}`)),
    file: builtFiles(),
    command: Object.entries(packageJson.bin).flatMap(commandsOf),
    element: [element.tagName],
    attribute: namesOf(element.attributes),
    'site-attribute': ['data-agent-chat-private'],
    member: namesOf(element.members),
    event: namesOf(element.events),
    slot: namesOf(element.slots),
    'css-part': namesOf(element.cssParts),
    'css-property': namesOf(element.cssProperties),
    label: namesOf(fieldsOf('Labels')),
    limit: membersOf('Limits'),
    route: namesOf(fieldsOf('Routes')),
    'markdown-member': membersOf('AgentChatMarkdown'),
    'chat-member': membersOf('Chat'),
    'chat-option': namesOf(fieldsOf('ChatOptions')),
    'chat-event': membersOf('ChatEvents'),
    'chat-status': literalsOf('ChatStatus'),
    'runs-in': literalsOf('RunsIn'),
    'run-event': typesOf('RunEvent'),
    'message-field': membersOf('ChatMessage'),
    'message-status': literalsOf('MessageStatus'),
    'message-part': typesOf('Part'),
    'protocol-member': withInherited('Protocol').map((member) => member.name.getText()),
    'error-code': literalsOf('ErrorCode'),
  };
  return Object.entries(kinds)
    .flatMap(([kind, names]) => names.map((name) => `${kind} ${name}`))
    .sort();
}
