import type { GraphCatalog } from "../storage/catalog/catalog.ts";
import type { Transaction } from "../storage/index.ts";
import { fromBase64, toBase64 } from "../values/bytes.ts";
import { readDescriptorSet } from "../values/protos/descriptor-set.ts";
import type { Json } from "../values/value.ts";
import { INDEXES } from "./indexes.ts";
import { NAMES } from "./names.ts";
import { textIn } from "./shapes.ts";

/** One part of a graph besides its elements. It is one member of the backup's second line. */
export interface Content {
  /** Plain data, or undefined if the graph has none. An earlier release can restore a backup that leaves it out. */
  save(catalog: GraphCatalog): unknown;
  /** `json` is untrusted, and undefined if it was left out. The graph has no elements yet. */
  restore(json: Json | undefined, transaction: Transaction): void;
}

const PROTOS: Content = {
  save: ({ protos: { descriptors } }) => (descriptors.length === 0 ? undefined : toBase64(descriptors)),
  restore(json, { catalog, pages }) {
    if (json === undefined) return;
    catalog.registerProtos(readDescriptorSet(fromBase64(textIn(json, "the descriptors")), pages.budget.limits));
  },
};

/** In the order in which they are restored. */
export const CONTENTS: Readonly<Record<string, Content>> = { protos: PROTOS, names: NAMES, indexes: INDEXES };
