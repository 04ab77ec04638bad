import ts from 'typescript';
import { declaration, docOf, packageJson, publicMembers, tagsOf, typeOf } from './source.js';

const MODULE = packageJson.exports['.'].default.slice('./'.length);

/** Lit's `static properties`, as each property's `{ attribute, reflects }`. */
function reactiveProperties(element) {
  const { initializer } = element.members.find((member) => member.name?.text === 'properties');
  return new Map(
    initializer.properties.map(({ name, initializer: options }) => {
      const option = (key) => options.properties.find((entry) => entry.name.text === key)?.initializer;
      const named = option('attribute');
      const attribute =
        named?.kind === ts.SyntaxKind.FalseKeyword ? undefined : (named?.text ?? name.text.toLowerCase());
      return [name.text, { attribute, reflects: option('reflect')?.kind === ts.SyntaxKind.TrueKeyword || undefined }];
    }),
  );
}

/** A member of a class or an interface, in the manifest's terms. */
export function describeMember(node) {
  const common = { name: node.name.getText(), description: docOf(node) };
  if (!node.parameters || ts.isGetAccessor(node)) {
    return { kind: 'field', ...common, type: { text: typeOf(node) }, readonly: ts.isGetAccessor(node) || undefined };
  }
  const parameters = node.parameters.map((parameter) => ({
    name: parameter.name.getText(),
    type: { text: typeOf(parameter) },
    optional: !!(parameter.questionToken ?? parameter.initializer) || undefined,
  }));
  return { kind: 'method', ...common, parameters, return: { type: { text: typeOf(node) } } };
}

/** Tags of the form `@tag {type} [name=default] - description`, where type and default may be left out. */
function describeTags(element, tag) {
  return tagsOf(element, tag).map((text) => {
    const match = /^(?:\{(.+)\} )?(?:\[([\w-]+)=(.+?)\]|([\w-]+)) - (.+)$/.exec(text);
    if (!match) throw new Error(`Cannot read "@${tag} ${text}". Write it as "@${tag} name - description".`);
    const [, type, nameWithDefault, fallback, name = nameWithDefault, description] = match;
    return { name, description, type: type && { text: type }, default: fallback };
  });
}

/** `<agent-chat>`, as a declaration of the custom-elements manifest. */
export function describeElement() {
  const element = declaration('AgentChat');
  const reactive = reactiveProperties(element);
  const members = publicMembers(element)
    .map(describeMember)
    .map((member) => ({ ...member, ...reactive.get(member.name) }));
  return {
    kind: 'class',
    name: element.name.text,
    customElement: true,
    tagName: tagsOf(element, 'tagname')[0],
    description: docOf(element),
    superclass: { name: 'LitElement', package: 'lit' },
    members,
    attributes: members
      .filter(({ attribute }) => attribute)
      .map(({ attribute, name, description, type }) => ({ name: attribute, fieldName: name, description, type })),
    events: describeTags(element, 'fires'),
    slots: describeTags(element, 'slot'),
    cssParts: describeTags(element, 'csspart'),
    cssProperties: describeTags(element, 'cssprop'),
  };
}

export function manifest() {
  const element = describeElement();
  const reference = { name: element.name, module: MODULE };
  const exports = [
    { kind: 'js', name: element.name, declaration: reference },
    { kind: 'custom-element-definition', name: element.tagName, declaration: reference },
  ];
  return {
    schemaVersion: '2.1.0',
    modules: [{ kind: 'javascript-module', path: MODULE, declarations: [element], exports }],
  };
}
