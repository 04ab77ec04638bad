// Writes docs/api.md from the custom-elements manifest and the source.
import { describeElement } from './manifest.js';
import { describeMember, optionsOf } from './members.js';
import {
  checker,
  declaration,
  docOf,
  exportsOf,
  fieldsOf,
  literalsOf,
  MAIN_ENTRIES,
  publicMembers,
  typeOf,
} from './source.js';

const code = (text) => (text ? `\`${text}\`` : '');
const codes = (names) => names.map(code).join(', ');
const cell = (text = '') => text.replace(/\s*\n\s*/g, ' ').replaceAll('|', '\\|');

/** A column that would be empty is left out. */
function table(head, rows) {
  const used = (_, column) => rows.some((row) => row[column]);
  return [head, head.map(() => '---'), ...rows]
    .map((row) => `| ${row.filter(used).map(cell).join(' | ')} |`)
    .join('\n');
}

function signature({ name, kind, parameters = [], return: result, type }) {
  if (kind === 'field') return `${name}: ${type.text}`;
  const list = parameters.map((given) => `${given.name}${given.optional ? '?' : ''}: ${given.type.text}`);
  return `${name}(${list.join(', ')}): ${result.type.text}`;
}

function memberTable(members) {
  return table(
    ['Member', 'Meaning'],
    members.map((member) => [code(signature(member)), member.description]),
  );
}

const membersOf = (name) => publicMembers(declaration(name)).map(describeMember);

function fieldTable(node, heading = 'Field') {
  return table(
    [heading, 'Type', 'Meaning'],
    publicMembers(node).map((field) => {
      const { name, type, description } = describeMember(field);
      return [code(name + (field.questionToken ? '?' : '')), code(type.text), description];
    }),
  );
}

function typeSection(name) {
  const node = declaration(name);
  return [`### ${name}`, docOf(node), fieldTable(node)];
}

/** The members of a union that is told apart by `type`, as `{ types, node, fields }`. */
export function variantsOf(name, ...common) {
  const variants = checker.getTypeAtLocation(declaration(name)).types.map((variant) => {
    const tag = checker.getTypeOfSymbol(variant.getProperty('type'));
    const fields = variant.getProperties().map((field) => field.name);
    return {
      types: (tag.types ?? [tag]).map(({ value }) => value).sort(),
      node: variant.symbol?.declarations[0],
      fields: fields.filter((field) => !['type', ...common].includes(field)),
    };
  });
  // The checker orders a union by what it happened to see first.
  return variants.sort((a, b) => (a.types[0] < b.types[0] ? -1 : 1));
}

function imports() {
  const names = (entry, isType) => exportsOf(entry).flatMap((it) => (it.isType === isType ? it.name : []));
  return [
    '## Imports',
    table(
      ['Path', 'Values', 'Types'],
      MAIN_ENTRIES.map((entry) => [code(entry), codes(names(entry, false).sort()), codes(names(entry, true).sort())]),
    ),
    `Importing \`agent-chat\` defines the element. \`agent-chat/react\` and \`agent-chat/vue\` do the same, and add its types to
templates. \`agent-chat/agent-chat-sw.js\` and \`agent-chat/agent-chat-sw-<protocol>.js\` are the built workers, for a
bundler to serve, and \`agent-chat/custom-elements.json\` is the manifest. Without a bundler, the page script and the worker each offer
\`AgentChat.registerProtocol\`. See [Embedding](embedding.md) and [Protocols](protocols.md). [Under useChat](use-chat.md) describes
\`agent-chat/ai-sdk\` and \`agent-chat/tanstack\`, whose worker is \`agent-chat-sw-relay.js\`.`,
  ];
}

function element() {
  const { description, members, events, slots, cssParts, cssProperties } = describeElement();
  const isSetting = (member) => member.kind === 'field' && !member.readonly;
  const named = (heading, entries) =>
    table(
      [heading, 'Meaning'],
      entries.map((entry) => [code(entry.name), entry.description]),
    );
  return [
    '## `<agent-chat>`',
    description,
    '### Attributes and properties',
    table(
      ['Attribute', 'Property', 'Type', 'Meaning'],
      members.filter(isSetting).map((it) => [code(it.attribute), code(it.name), code(it.type.text), it.description]),
    ),
    '### State and methods',
    memberTable(members.filter((member) => !isSetting(member))),
    '### Events',
    'Each bubbles, also out of shadow roots.',
    table(
      ['Event', 'Type', 'Meaning'],
      events.map((event) => [code(event.name), code(event.type.text), event.description]),
    ),
    '### Slots, parts and CSS properties',
    named('Slot', slots),
    named('Part', cssParts),
    table(
      ['CSS property', 'Default', 'Meaning'],
      cssProperties.map((property) => [code(property.name), code(property.default), property.description]),
    ),
  ];
}

function markdownElement() {
  const name = 'AgentChatMarkdown';
  return ['## `<agent-chat-markdown>`', docOf(declaration(name)), memberTable(membersOf(name))];
}

function headless() {
  return [
    '## Chat',
    docOf(declaration('Chat')),
    `\`\`\`js
import { Chat } from 'agent-chat/client';

const chat = new Chat({ endpoint: '/api/chat', protocol: 'ai-sdk' });
for await (const event of chat.run('Hello')) {
  if (event.type === 'text') console.log(event.delta);
}
\`\`\``,
    'The constructor throws an `AgentChatError` if its options are not usable.',
    memberTable(membersOf('Chat')),
    '### ChatOptions',
    'Only `endpoint` is required.',
    table(
      ['Field', 'Type', 'Meaning'],
      optionsOf('OPTIONS').map(({ name, type, description }) => [code(name), code(type.text), description]),
    ),
    '### ChatEvents',
    docOf(declaration('ChatEvents')),
    fieldTable(declaration('ChatEvents'), 'Event'),
    ...typeSection('ChatSnapshot'),
    ...typeSection('Capabilities'),
    ...typeSection('SendOptions'),
    ...typeSection('RunOutcome'),
    ...typeSection('SiteToolsOptions'),
    ...typeSection('SiteAction'),
    '### Run',
    `${docOf(declaration('Run'))} It yields each [RunEvent](#runevent).`,
    memberTable(membersOf('Run')),
    '### RunEvent',
    `${docOf(declaration('RunEvent'))} Each has \`type\`, \`messageId\` (the message that started the run) and \`raw\` (the
server's payload, or \`null\`). A \`part\` is the whole [part](#parts), each time it is added or changed.`,
    table(
      ['`type`', 'Other fields'],
      [...groupByFields(variantsOf('RunEvent', 'messageId', 'raw'))].map(([fields, types]) => [codes(types), fields]),
    ),
  ];
}

function groupByFields(variants) {
  const groups = new Map();
  for (const { types, fields } of variants) groups.set(codes(fields), [...(groups.get(codes(fields)) ?? []), ...types]);
  return groups;
}

function limits() {
  const defaults = declaration('DEFAULT_LIMITS').initializer.properties;
  const defaultOf = (name) => defaults.find((entry) => entry.name.text === name).initializer.getText();
  const readable = (text) => text.replace(/^MIB$/, '1 MiB').replace(' * MIB', ' MiB').replaceAll('_', ',');
  return [
    '### Limits',
    table(
      ['Key', 'Default', 'Meaning'],
      membersOf('Limits').map(({ name, description }) => [code(name), readable(defaultOf(name)), description]),
    ),
  ];
}

function aliases(...names) {
  const routes = fieldsOf('Routes').map(({ name }) => name);
  return [
    '### Other types',
    table(
      ['Name', 'Type', 'Meaning'],
      names.map((name) => [code(name), code(typeOf(declaration(name))), docOf(declaration(name))]),
    ),
    '[Page tools](page-tools.md) describes `PageTool`, and [Answers to act on](answers.md#cards-that-keep-state) `PartView`.',
    `\`Routes\` has the keys ${codes(routes.sort())}. ${docOf(declaration('Routes'))}`,
  ];
}

function data() {
  return [
    '## Data',
    ...typeSection('ChatMessage'),
    `\`MessageStatus\` is one of ${codes(literalsOf('MessageStatus'))}.`,
    ...typeSection('AddedMessage'),
    ...typeSection('Author'),
    ...typeSection('ConversationSummary'),
    ...typeSection('Usage'),
    ...typeSection('Progress'),
    ...limits(),
    ...aliases('HeadersSource', 'Renderer', 'Renderers', 'CodeRenderers', 'CancelTarget'),
    '### Errors',
    `${docOf(declaration('Problem'))} A \`Problem\` and a thrown \`AgentChatError\` both have \`code\` and \`message\`.`,
    `The codes are ${codes(literalsOf('ErrorCode'))}. [Troubleshooting](troubleshooting.md#error-codes) explains each.`,
  ];
}

function parts() {
  const variants = variantsOf('Part');
  const common = variants[0].node.heritageClauses[0].types[0];
  return [
    '## Parts',
    'A text part of a `ChatMessage` is `{ type, text }`. Every other part has `type`, these fields, and its own.',
    fieldTable(checker.getTypeAtLocation(common).symbol.declarations[0]),
    ...variants.flatMap(({ types, node }) => [
      `### ${codes(types)}`,
      docOf(node),
      fieldTable({ members: node.members.filter((member) => member.name.text !== 'type') }),
    ]),
  ];
}

function labels() {
  return [
    '## Labels',
    docOf(declaration('Labels')),
    table(
      ['Key', 'English'],
      fieldsOf('Labels').map((label) => [code(label.name), label.declarations[0].initializer?.text]),
    ),
  ];
}

export function reference() {
  const opening = [
    '# API reference',
    `A **run** is your agent's work on one message, and a **part** is one piece of a message, such as its text or a tool call.
\`npm run reference\` generates this page from the source.`,
  ];
  const blocks = [opening, imports(), element(), headless(), markdownElement(), data(), parts(), labels()].flat();
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
