import type { ElementKind } from "../../values/value.ts";
import {
  GraphCatalog,
  type KindTotals,
  newIdKey,
  type StoredConnections,
  type UpgradeOfKind,
} from "../catalog/catalog.ts";
import { PageMap } from "../catalog/page-map.ts";
import { Schema } from "../catalog/schema.ts";
import { GROUP_SLOTS } from "../pages/page.ts";
import { CHUNKS, EDGES, INCOMING, LEAVES, NODES, OUTGOING, TREES } from "../pages/spaces.ts";
import { oldLeafCount } from "./translator.ts";

interface OldKindTotals {
  readonly idLimit: number;
  readonly counts: number[];
  readonly idBuckets: number;
  readonly idBytes: number;
}

interface OldTotals extends Readonly<Record<ElementKind, OldKindTotals>> {
  readonly name: string;
  readonly incarnation: string;
  readonly commit: number;
  readonly lastPages: { readonly chunk: number; readonly tree: number };
}

export type OldCatalog = [format: 1, totals: OldTotals, connections: StoredConnections, schema: string];

/** The catalogue with which an upgrade begins. It lists every page that `Translator` can make. */
export function upgradedCatalog([, old, connections, schemaText]: OldCatalog): GraphCatalog {
  const pageMap = new PageMap();
  for (const space of [NODES, EDGES, OUTGOING, INCOMING]) {
    const { idLimit } = space === EDGES ? old.edge : old.node;
    for (let group = 0; group * GROUP_SLOTS < idLimit; group++) pageMap.set(space.id, group, true);
  }
  pageMap.allocate(LEAVES.id, oldLeafCount(old.node.idLimit));
  pageMap.allocate(CHUNKS.id, old.lastPages.chunk);
  pageMap.allocate(TREES.id, old.lastPages.tree);
  const schema = new Schema(schemaText);
  schema.indexes = schema.indexes.map((index) => ({ ...index, method: "btree" }));
  schema.touch();
  const totalsOf = ({ idLimit, counts }: OldKindTotals): KindTotals => ({ idLimit, counts, idBuckets: 1, idCount: 0 });
  const upgradeOf = ({ idLimit, idBuckets, idBytes }: OldKindTotals): UpgradeOfKind => ({
    next: 0,
    idLimit,
    idBuckets: idBytes === 0 ? 0 : idBuckets,
  });
  const totals = {
    name: old.name,
    incarnation: old.incarnation,
    // A new commit, so that no Worker takes its pages of format 1 for current.
    commit: old.commit + 1,
    idKey: newIdKey(),
    node: totalsOf(old.node),
    edge: totalsOf(old.edge),
    requires: [],
    upgrade: { node: upgradeOf(old.node), edge: upgradeOf(old.edge), nextDirectory: 0, finishedAt: null },
  };
  return new GraphCatalog(totals, pageMap, connections, schema);
}
