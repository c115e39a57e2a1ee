/** The algorithms' definitions, written as plainly as possible over matrices. Nodes are 0 to `n - 1`. */

export interface PlainGraph {
  readonly ids: readonly string[];
  readonly edges: readonly { readonly from: number; readonly to: number; readonly weight: number }[];
}

const nodesOf = ({ ids }: PlainGraph) => [...ids.keys()];
const sum = (numbers: readonly number[]) => numbers.reduce((a, b) => a + b, 0);

export function undirected({ ids, edges }: PlainGraph): PlainGraph {
  const reversed = edges
    .filter(({ from, to }) => from !== to)
    .map((edge) => ({ ...edge, from: edge.to, to: edge.from }));
  return { ids, edges: [...edges, ...reversed] };
}

/** The lightest edge from each node to each other, or Infinity. */
function lightest(graph: PlainGraph) {
  const matrix = graph.ids.map(() => graph.ids.map(() => Number.POSITIVE_INFINITY));
  for (const { from, to, weight } of graph.edges)
    if (from !== to) matrix[from][to] = Math.min(matrix[from][to], weight);
  return matrix;
}

/** Floyd and Warshall's algorithm. */
export function distances(graph: PlainGraph) {
  const nodes = nodesOf(graph);
  const matrix = lightest(graph).map((row, from) => row.with(from, 0));
  for (const via of nodes) {
    for (const a of nodes)
      for (const b of nodes) matrix[a][b] = Math.min(matrix[a][b], matrix[a][via] + matrix[via][b]);
  }
  return matrix;
}

export function pageRank(
  graph: PlainGraph,
  sources: readonly number[],
  damping: number,
  rounds: number,
  precision: number,
) {
  const start = nodesOf(graph).map((node) => (sources.includes(node) ? 1 / new Set(sources).size : 0));
  const out = nodesOf(graph).map((node) =>
    sum(graph.edges.filter(({ from }) => from === node).map(({ weight }) => weight)),
  );
  let scores = start;
  for (let round = 0; round < rounds; round++) {
    const old = scores;
    const dangling = sum(old.filter((_, node) => out[node] === 0));
    scores = start.map((share, node) => {
      const arriving = graph.edges.filter(({ from, to }) => to === node && out[from] > 0);
      const followed = sum(arriving.map(({ from, weight }) => (old[from] * weight) / out[from]));
      return (1 - damping) * share + damping * (followed + share * dangling);
    });
    if (sum(scores.map((score, node) => Math.abs(score - old[node]))) < precision) break;
  }
  return scores;
}

/** For each node, the first that it reaches and is reached by. */
export function strongComponents(graph: PlainGraph) {
  const matrix = distances(graph);
  return matrix.map((row, a) => row.findIndex((there, b) => Number.isFinite(there + matrix[b][a])));
}

export function labelPropagation(graph: PlainGraph, rounds: number) {
  const voters = undirected(graph).edges.filter(({ from, to, weight }) => from !== to && weight > 0);
  let labels = graph.ids;
  for (let round = 0; round < rounds; round++) {
    const old = labels;
    labels = old.map((own, node) => {
      const votes = voters.filter(({ to }) => to === node);
      const total = (label: string) => sum(votes.filter(({ from }) => old[from] === label).map(({ weight }) => weight));
      const candidates = votes.map(({ from }) => old[from]).sort();
      return candidates.sort((a, b) => total(b) - total(a))[0] ?? own;
    });
  }
  return labels;
}

export function modularity({ edges }: PlainGraph, clusters: readonly number[], resolution: number) {
  const total = sum(edges.map(({ weight }) => weight));
  const parts = [...new Set(clusters)].map((cluster) => {
    const endsIn = edges.map(({ from, to }) => Number(clusters[from] === cluster) + Number(clusters[to] === cluster));
    const inside = sum(edges.filter((_, at) => endsIn[at] === 2).map(({ weight }) => weight));
    const degree = sum(edges.map(({ weight }, at) => weight * endsIn[at]));
    return inside / total - resolution * (degree / (2 * total)) ** 2;
  });
  return total === 0 ? 0 : sum(parts);
}

/** Lists every cheapest path. */
export function betweenness(graph: PlainGraph, sources = nodesOf(graph)) {
  const [nodes, edges, matrix] = [nodesOf(graph), lightest(graph), distances(graph)];
  const paths = (from: number, to: number): number[][] => {
    if (from === to) return [[to]];
    const firstHops = nodes.filter((next) => edges[from][next] + matrix[next][to] === matrix[from][to]);
    return firstHops.flatMap((next) => paths(next, to).map((rest) => [from, ...rest]));
  };
  const scores = nodes.map(() => 0);
  for (const from of sources) {
    for (const to of nodes.filter((node) => Number.isFinite(matrix[from][node]))) {
      const all = paths(from, to);
      for (const node of all.flatMap((path) => path.slice(1, -1))) scores[node] += 1 / all.length;
    }
  }
  return scores;
}

export function closeness(graph: PlainGraph, scalesByReach: boolean) {
  return distances(graph).map((row, node) => {
    const reached = row.filter((distance, other) => other !== node && Number.isFinite(distance));
    const scale = scalesByReach ? reached.length / (row.length - 1) : 1;
    return reached.length === 0 ? 0 : (reached.length / sum(reached)) * scale;
  });
}

function neighbourLists(graph: PlainGraph) {
  return lightest(undirected(graph)).map((row) => nodesOf(graph).filter((other) => Number.isFinite(row[other])));
}

/** For each node: the coefficient, and the triangles. */
export function clustering(graph: PlainGraph, directed: boolean) {
  const edges = lightest(graph);
  return neighbourLists(graph).map((neighbours) => {
    const pairs = neighbours.flatMap((a) => neighbours.filter((b) => b !== a).map((b) => [a, b]));
    const joined = pairs.filter(([a, b]) => Number.isFinite(Math.min(edges[a][b], edges[b][a]))).length;
    const arcs = pairs.filter(([a, b]) => Number.isFinite(edges[a][b])).length;
    return [pairs.length === 0 ? 0 : (directed ? arcs : joined) / pairs.length, joined / 2];
  });
}

export function cores(graph: PlainGraph) {
  const lists = neighbourLists(graph);
  const core = (k: number, members: number[]): number[] => {
    const kept = members.filter((node) => lists[node].filter((other) => members.includes(other)).length >= k);
    return kept.length === members.length ? kept : core(k, kept);
  };
  const nested = nodesOf(graph).map((k) => core(k, nodesOf(graph)));
  return nodesOf(graph).map((node) => nested.findLastIndex((members) => members.includes(node)));
}

/** Null if there is a cycle. */
export function levels(graph: PlainGraph) {
  const found = graph.ids.map(() => 0);
  for (const _ of graph.ids) for (const { from, to } of graph.edges) found[to] = Math.max(found[to], found[from] + 1);
  return found.some((level) => level >= found.length) ? null : found;
}
