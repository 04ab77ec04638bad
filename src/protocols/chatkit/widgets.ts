// A widget is a tree of components in ChatKit's own vocabulary.
import { isObject, type JsonObject } from '../../model/json.js';
import { objects, string } from '../common/wire.js';

/** Their `value` or `label` is for reading. That of a field or a button makes no sense without the control. */
const READABLE = ['Title', 'Text', 'Caption', 'Label', 'Badge'];

function childrenOf({ children }: JsonObject): JsonObject[] {
  return isObject(children) ? [children] : objects(children);
}

function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_[\]<>#|~$&]|^[-+=]/gm, '\\$&').replace(/^(\d+)([.)] )/gm, '$1\\$2');
}

function ownWords({ type, value, label }: JsonObject): string | undefined {
  const words = string(value, label)?.trim();
  if (!words || type === 'Markdown') return words;
  if (!READABLE.includes(string(type) ?? '')) return undefined;
  return type === 'Title' ? `**${escapeMarkdown(words)}**` : escapeMarkdown(words);
}

/** What a component and those inside it say, in Markdown. */
export function textOfWidget(component: JsonObject): string {
  const pieces = [ownWords(component), ...childrenOf(component).map(textOfWidget)];
  const isLine = component.type === 'Row' || component.type === 'ListViewItem';
  return pieces.filter(Boolean).join(isLine ? ' · ' : '\n\n');
}

/** The tree with a change to the component that has this id. */
export function withComponent(tree: JsonObject, id: string, change: (old: JsonObject) => JsonObject): JsonObject {
  if (tree.id === id) return change(tree);
  const children = childrenOf(tree).map((child) => withComponent(child, id, change));
  if (!children.length) return tree;
  return { ...tree, children: isObject(tree.children) ? children[0] : children };
}
