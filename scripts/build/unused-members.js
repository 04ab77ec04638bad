import ts from 'typescript';

/** Its declaration runs no code when an instance is made, so it can go without a trace. */
function isRemovable({ declarations }) {
  const isFunction = (node) => ts.isMethodDeclaration(node) || ts.isAccessor(node);
  const holdsArrow = (node) => ts.isPropertyDeclaration(node) && node.initializer?.kind === ts.SyntaxKind.ArrowFunction;
  return declarations.every((node) => isFunction(node) || holdsArrow(node));
}

/** The members that nothing names, or that only other such members name. */
export function findUnusedMembers(members) {
  const unused = new Set(members.filter(isRemovable));
  const owners = new Map([...unused].flatMap((member) => member.declarations.map((node) => [node, member])));
  const ownerOf = (mention) => owners.get(ts.findAncestor(mention, (node) => owners.has(node)));
  const isUsed = ({ mentions }) => mentions.some((mention) => !unused.has(ownerOf(mention)));
  for (let used = [...unused].filter(isUsed); used.length; used = [...unused].filter(isUsed)) {
    for (const member of used) unused.delete(member);
  }
  return unused;
}
