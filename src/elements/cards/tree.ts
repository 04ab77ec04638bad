import { isCall, type Part } from '../../model/parts.js';

/** Whether a part is a line in the timeline of the agent's work, as opposed to something meant for the person. */
export function isStep(part: Part): boolean {
  return (
    /^(tool|agent|handoff|reasoning|note|plan|context)$/.test(part.type) || (part.type === 'data' && !!part.internal)
  );
}

/** The parts with their depths, each step under its call. One whose parent is missing or in a cycle is at the top. */
export function inTreeOrder(parts: readonly Part[]): [part: Part, depth: number][] {
  const children = new Map<string | undefined, Part[]>(parts.filter(isCall).map(({ id }) => [id, []]));
  const roots: Part[] = [];
  for (const part of parts) ((isStep(part) && children.get(part.parent)) || roots).push(part);
  const depths = new Map<Part, number>();
  // No root leads into a cycle, so the second list picks those up. The stack is our own, as the tree can be deep.
  for (const root of [...roots, ...parts]) {
    const stack: [Part, number][] = [[root, 0]];
    while (stack.length) {
      const [part, depth] = stack.pop()!;
      if (depths.has(part)) continue;
      depths.set(part, depth);
      for (const child of children.get(part.id)?.toReversed() ?? []) stack.push([child, depth + 1]);
    }
  }
  return [...depths];
}
