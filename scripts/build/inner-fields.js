// Finds the fields of the engine's working types, such as `Facts` and `Outcome`, which are neither stored nor sent.
import ts from 'typescript';
import { nodesIn, ownFiles, program } from '../package/source.js';

const INNER = /\/src\/(runtime\/|engine\/((drive|host|net|stream|turn)\/|wire\/(clock|environment|peers)\.))/;
const PAGE_ONLY = /\/src\/(client|elements|markdown)\//;

const isField = (node) =>
  ts.isTypeElement(node) || ts.isClassElement(node) || ts.isParameterPropertyDeclaration(node, node.parent ?? node);
const namesOf = (nodes) => nodes.flatMap(({ name }) => (name && ts.isIdentifier(name) ? name.text : []));

/** It leaves out any name that a string, the rest of a worker's source, a library or the platform has too. */
export function findInnerFields() {
  const inner = ownFiles.filter(({ fileName }) => INNER.test(fileName)).flatMap(nodesIn);
  const isOther = (file) => !ownFiles.includes(file) || !(INNER.test(file.fileName) || PAGE_ONLY.test(file.fileName));
  const others = program.getSourceFiles().filter(isOther).flatMap(nodesIn);
  const kept = new Set([
    ...namesOf(others.filter((node) => isField(node) || ts.isObjectLiteralElement(node))),
    ...[...inner, ...others].filter(ts.isStringLiteralLike).map(({ text }) => text),
  ]);
  return [...new Set(namesOf(inner.filter(isField)))].filter((name) => !kept.has(name));
}
