// Finds the members of the source's classes that only the source can name, and each place that names them.
import ts from 'typescript';
import { checker, declaration, nodesIn, ownFiles } from '../package/source.js';

/** A host's code gets hold of these, even from the scripts. */
const EXPOSED = ['AgentChat', 'AgentChatError', 'AgentChatMarkdown', 'Writer'].map(declaration);

const nodes = ownFiles.flatMap(nodesIn);
const typeOf = (node) => checker.getTypeAtLocation(node);
const alternativesOf = (type) => (type?.isUnion() ? type.types : [type ?? []].flat());
const fieldsOf = (type, name) => alternativesOf(type).flatMap((one) => one.getProperty(name) ?? []);

const shapes = nodes.filter((node) => ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node)).map(typeOf);
const isValue = (node) => ts.isIdentifier(node) || ts.isNewExpression(node) || node.kind === ts.SyntaxKind.ThisKeyword;
const passedValues = nodes.filter((node) => isValue(node) && checker.getContextualType(node));

/** The other types that an instance is, or could be, used as. */
function rolesOf(node) {
  const type = typeOf(node);
  const isInstance = (value) => checker.getApparentType(typeOf(value)).symbol === type.symbol;
  const roles = [
    ...(node.heritageClauses ?? []).flatMap(({ types }) => types.map(typeOf)),
    ...shapes.filter((shape) => checker.isTypeAssignableTo(type, shape)),
    ...passedValues.filter(isInstance).flatMap((value) => alternativesOf(checker.getContextualType(value))),
  ];
  return roles.filter((role) => role.symbol !== type.symbol);
}

function hiddenMembersOf(node) {
  const roles = rolesOf(node);
  const isHidden = ({ name }) => /^#?[a-z]\w*$/.test(name) && !roles.some((role) => role.getProperty(name));
  const members = typeOf(node).getProperties().filter(isHidden);
  return members.map(({ name, declarations }) => ({ name, declarations, mentions: [] }));
}

function symbolsOf(name) {
  const { parent } = name;
  if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name) {
    return ts.isObjectBindingPattern(parent.parent) ? fieldsOf(typeOf(parent.parent), name.text) : [];
  }
  // A parameter that declares a field is also a variable.
  if (ts.isShorthandPropertyAssignment(parent)) return [checker.getShorthandAssignmentValueSymbol(parent)];
  return [checker.getSymbolAtLocation(name)];
}

/** The fields that `object[key]`, `key in object` or `{ ...object }` may reach. */
function fieldsReachedUnnamed(node) {
  const byKey = (object, key) =>
    alternativesOf(typeOf(key)).flatMap(({ value = '' }) => fieldsOf(typeOf(object), `${value}`));
  if (ts.isElementAccessExpression(node)) return byKey(node.expression, node.argumentExpression);
  if (ts.isIndexedAccessTypeNode(node)) return byKey(node.objectType, node.indexType);
  if (node.operatorToken?.kind === ts.SyntaxKind.InKeyword) return byKey(node.right, node.left);
  return ts.isSpreadAssignment(node)
    ? alternativesOf(typeOf(node.expression)).flatMap((type) => type.getProperties())
    : [];
}

/** A class and those that extend it share their instances' fields, and so need one set of names. */
function joinFamilies(classes) {
  const families = [];
  for (const members of classes) {
    const isListed = (list, { declarations }) => list.some((other) => other.declarations[0] === declarations[0]);
    const family = families.find((list) => members.some((member) => isListed(list, member)));
    if (family) family.push(...members.filter((member) => !isListed(family, member)));
    else families.push(members);
  }
  return families;
}

/** Gives a list for each class with its subclasses, of `{ name, declarations, mentions }`. A declaration is a mention too. */
export function findHiddenMembers() {
  const declared = nodes.filter((node) => ts.isClassDeclaration(node) && !EXPOSED.includes(node));
  const classes = joinFamilies(declared.map(hiddenMembersOf));
  const byDeclaration = new Map(classes.flat().flatMap((member) => member.declarations.map((node) => [node, member])));
  const names = new Set(classes.flat().map(({ name }) => name));
  const membersOf = (symbols) => {
    const declarations = symbols.flatMap((symbol) => symbol?.declarations ?? []);
    return [...new Set(declarations.map((node) => byDeclaration.get(node)))];
  };
  const kept = membersOf(nodes.flatMap(fieldsReachedUnnamed));
  for (const node of nodes.filter((node) => ts.isMemberName(node) && names.has(node.text))) {
    const members = membersOf(symbolsOf(node));
    if (members.length === 1) members[0]?.mentions.push(node);
    // It names the members of several types, as of a union.
    else kept.push(...members);
    const literal = node.parent.parent;
    // A plain object stands in for an instance.
    if (ts.isObjectLiteralExpression(literal))
      kept.push(...membersOf(fieldsOf(checker.getContextualType(literal), node.text)));
  }
  return classes.map((members) => members.filter((member) => !kept.includes(member)));
}
