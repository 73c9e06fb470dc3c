/** Gives nodes the same group exactly if each leads to the other (Kosaraju's method, without recursion). */
export function findCycles<T>(nodes: readonly T[], successors: (node: T) => readonly T[]): Map<T, T> {
  const predecessors = new Map<T, T[]>(nodes.map((node) => [node, []]));
  for (const node of nodes) for (const next of successors(node)) predecessors.get(next)?.push(node);

  const groups = new Map<T, T>();
  for (const leader of inFinishingOrder(nodes, successors).reverse()) {
    const pending = groups.has(leader) ? [] : [leader];
    for (const node of pending) {
      if (groups.has(node)) continue;
      groups.set(node, leader);
      pending.push(...(predecessors.get(node) ?? []));
    }
  }
  return groups;
}

function inFinishingOrder<T>(nodes: readonly T[], successors: (node: T) => readonly T[]): T[] {
  const finished: T[] = [];
  const entered = new Set<T>();
  const stack = nodes.map((node) => ({ node, isLeaving: false }));
  for (let step = stack.pop(); step; step = stack.pop()) {
    const { node, isLeaving } = step;
    if (isLeaving) finished.push(node);
    if (entered.has(node)) continue;
    entered.add(node);
    stack.push({ node, isLeaving: true }, ...successors(node).map((next) => ({ node: next, isLeaving: false })));
  }
  return finished;
}
