import type { Procedure } from "../procedure.ts";
import { BETWEENNESS_CENTRALITY } from "./betweenness-centrality.ts";
import { CLOSENESS_CENTRALITY } from "./closeness-centrality.ts";
import { CLUSTERING_COEFFICIENT } from "./clustering-coefficient.ts";
import { K_CORE } from "./k-core.ts";
import { LABEL_PROPAGATION } from "./label-propagation.ts";
import { MODULARITY_CLUSTERING } from "./modularity-clustering.ts";
import { PAGE_RANK } from "./page-rank.ts";
import { SHORTEST_PATH } from "./shortest-path.ts";
import { STRONG_COMPONENTS } from "./strong-components.ts";
import { TOPOLOGICAL_ORDER } from "./topological-order.ts";
import { WEAK_COMPONENTS } from "./weak-components.ts";

export const ALGORITHMS: readonly Procedure[] = [
  PAGE_RANK,
  BETWEENNESS_CENTRALITY,
  CLOSENESS_CENTRALITY,
  WEAK_COMPONENTS,
  STRONG_COMPONENTS,
  LABEL_PROPAGATION,
  MODULARITY_CLUSTERING,
  CLUSTERING_COEFFICIENT,
  K_CORE,
  TOPOLOGICAL_ORDER,
  SHORTEST_PATH,
];
