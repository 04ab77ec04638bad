// Members and options, in the terms of the custom-elements manifest.
import ts from 'typescript';
import { declaration, docOf, typeOf } from './source.js';

/** A member of a class or an interface. */
export function describeMember(node) {
  const common = { name: node.name.getText(), description: docOf(node) };
  if (!node.parameters || ts.isGetAccessor(node)) {
    return { kind: 'field', ...common, type: { text: typeOf(node) } };
  }
  const parameters = node.parameters.map((parameter) => ({
    name: parameter.name.getText(),
    type: { text: typeOf(parameter) },
    optional: !!(parameter.questionToken ?? parameter.initializer),
  }));
  return { kind: 'method', ...common, parameters, return: { type: { text: typeOf(node) } } };
}

/** The entries of a table of options, each written as `name: option<Type>({ … })` or `name: flag({ … })`. */
export function optionsOf(table) {
  return declaration(table).initializer.properties.map((entry) => {
    const { typeArguments, arguments: given } = entry.initializer;
    const field = (key) => given[0].properties.find(({ name }) => name.text === key)?.initializer;
    return {
      kind: 'field',
      name: entry.name.text,
      description: docOf(entry),
      type: { text: typeArguments?.[0].getText() ?? 'boolean' },
      attribute: field('attribute').text,
      reflects: field('reflect')?.kind === ts.SyntaxKind.TrueKeyword || undefined,
    };
  });
}
