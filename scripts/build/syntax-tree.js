/** A node of Rollup's syntax tree, and all that lie inside it. */
export function* nodesOf(node) {
  yield node;
  for (const child of Object.values(node).flat()) if (child?.type) yield* nodesOf(child);
}
