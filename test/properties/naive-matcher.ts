export interface Graph {
  labels: string[];
  edges: { from: number; to: number; label: string; weight: number }[];
}

/** An edge pattern, perhaps quantified, and the node pattern after it. */
export interface Hop {
  direction: "out" | "in" | "both";
  label: string | null;
  lightOnly: boolean;
  repeat: [min: number, max: number] | null;
  nodeLabel: string | null;
}

export interface Pattern {
  startLabel: string | null;
  hops: Hop[];
  /** Whether the last node is the first. */
  closed: boolean;
  mode: "WALK" | "TRAIL" | "SIMPLE" | "ACYCLIC";
  differentEdges: boolean;
}

export interface Path {
  nodes: number[];
  edges: number[];
}

/** Every match, found by trying every edge at every step. */
export function allMatches(graph: Graph, pattern: Pattern): Path[] {
  const endsIn = (label: string | null) => (path: Path) => label === null || graph.labels[path.nodes.at(-1)] === label;
  const allowed = (path: Path) => isAllowed(path, pattern);
  let paths = graph.labels.map((_, node) => ({ nodes: [node], edges: [] })).filter(endsIn(pattern.startLabel));
  for (const hop of pattern.hops) {
    const [min, max] = hop.repeat ?? [1, 1];
    const reached = [];
    for (let count = 0; count <= max && paths.length > 0; count++) {
      if (count >= min) reached.push(paths);
      paths = count < max ? paths.flatMap((path) => extensions(graph, path, hop)).filter(allowed) : [];
    }
    paths = reached.flat().filter(endsIn(hop.nodeLabel));
  }
  return paths.filter(({ nodes }) => !pattern.closed || nodes[0] === nodes.at(-1));
}

function extensions(graph: Graph, { nodes, edges }: Path, hop: Hop): Path[] {
  return graph.edges.flatMap(({ from, to, label, weight }, edge) => {
    if ((hop.label !== null && label !== hop.label) || (hop.lightOnly && weight > 2)) return [];
    const forwards = hop.direction !== "in" && from === nodes.at(-1);
    const backwards = hop.direction !== "out" && to === nodes.at(-1);
    return forwards || backwards ? [{ nodes: [...nodes, forwards ? to : from], edges: [...edges, edge] }] : [];
  });
}

function isAllowed({ nodes, edges }: Path, { mode, differentEdges }: Pattern) {
  const distinct = (items: number[]) => new Set(items).size === items.length;
  if ((mode === "TRAIL" || differentEdges) && !distinct(edges)) return false;
  if (mode === "SIMPLE") return distinct(nodes.slice(1)) && distinct(nodes.slice(0, -1));
  return mode !== "ACYCLIC" || distinct(nodes);
}

/** The costs that a selector keeps of one pair of ends. Which of equal paths it keeps is its own choice. */
export function selectCosts(costs: number[], selector: { count: number; groups: boolean }) {
  const sorted = costs.toSorted((a, b) => a - b);
  if (!selector.groups) return sorted.slice(0, selector.count);
  const kept = [...new Set(sorted)].slice(0, selector.count);
  return sorted.filter((cost) => kept.includes(cost));
}
