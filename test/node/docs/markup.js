// Checks the HTML, Vue templates and CSS of the docs against the built custom-elements manifest.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { transformSync } from 'esbuild';
import { PROTOCOL_NAMES } from '../../../src/protocols/names.ts';
import { ROOT } from '../../support/snippets.js';

const [ELEMENT] = JSON.parse(readFileSync(path.join(ROOT, 'dist/custom-elements.json'))).modules[0].declarations;
const has = (kind, name) => ELEMENT[kind].some((entry) => entry.name === name);
const matches = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);
const unknown = (kind, names) => names.filter((name) => !has(kind, name)).map((name) => `${name} is not in ${kind}`);

const GLOBAL_ATTRIBUTE = /^(id|class|style|lang|dir|hidden|slot|ref|(data|aria|v)-.+)$/;
const OPENING_TAG = /<agent-chat(?!-)((?:"[^"]*"|'[^']*'|[^>"'])*)>/g;
const ATTRIBUTE = /([^\s=/]+)(?:=(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;

function attributesOf(tag) {
  return Object.fromEntries([...tag.matchAll(ATTRIBUTE)].map(([, name, ...values]) => [name, values.join('')]));
}

export function jsonErrorsIn(text) {
  try {
    JSON.parse(text);
    return [];
  } catch {
    return [`${text} is not JSON`];
  }
}

function attributeErrors([name, value], isVue) {
  if (GLOBAL_ATTRIBUTE.test(name)) return [];
  if (isVue && name.startsWith('@')) return unknown('events', [name.slice(1)]);
  if (isVue && name.startsWith(':')) return has('members', name.slice(1)) ? [] : unknown('attributes', [name.slice(1)]);
  const isJson = /^(\[|\{\s*["'\w]+\s*:)/.test(value);
  return [...unknown('attributes', [name]), ...(isJson ? jsonErrorsIn(value) : [])];
}

export function markupErrorsIn(markup, { isVue = false } = {}) {
  const tags = matches(markup, OPENING_TAG).map(attributesOf);
  const errors = tags.flatMap((tag) => Object.entries(tag).flatMap((entry) => attributeErrors(entry, isVue)));
  for (const { protocol, worker } of tags) {
    // A protocol of the site's own comes with a worker of its own.
    if (protocol && !worker && !PROTOCOL_NAMES.includes(protocol)) errors.push(`${protocol} is not a protocol`);
  }
  // HTML has no self-closing custom elements: the rest of the page would become its children.
  if (!isVue && markup.split('</agent-chat>').length <= tags.length) errors.push('<agent-chat> is not closed');
  return [
    ...errors,
    ...unknown('slots', matches(markup, /\sslot="([^"]*)"/g)),
    ...matches(markup, /<style[^>]*>([^]*?)<\/style>/g).flatMap(cssErrorsIn),
  ];
}

export function cssErrorsIn(css) {
  return [
    ...transformSync(css, { loader: 'css' }).warnings.map(({ text }) => text),
    ...unknown('cssProperties', matches(css, /(--agent-chat-[\w-]+)/g)),
    ...unknown('cssParts', matches(css, /::part\(([\w-]+)\)/g)),
  ];
}

/** The inline scripts of a page or a Vue component, as `{ language, code }`. */
export function scriptsIn(markup) {
  return [...markup.matchAll(/<script([^>]*)>([^]*?)<\/script>/g)].flatMap(([, tag, code]) => {
    const { lang = 'js', type = 'module' } = attributesOf(tag);
    return code.trim() && /module|javascript/.test(type) ? { language: lang, code } : [];
  });
}
