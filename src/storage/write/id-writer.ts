import { runtimeError } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { ElementKind } from "../../values/value.ts";
import { ID_COLUMN } from "../catalog/schema.ts";
import { fingerprint } from "../fingerprint.ts";
import { ABSENT } from "../graph.ts";
import { KINDS } from "../pages/spaces.ts";
import { ColumnReader } from "../read/column-reader.ts";
import { GraphView } from "../read/view.ts";
import type { Draft } from "./draft.ts";
import { IdTableWriter } from "./id-table.ts";
import { TakenId } from "./violation.ts";

/**
 * Past this many stored ids for each byte of the cache, the table is not worth reading into it just to check new ones.
 */
const PROBED_IDS_PER_BYTE = 1 / 256;

/** A view in which given `_id`s can be claimed and given up. It keeps them unique, and finds those that still wait. */
export abstract class IdWriter extends GraphView {
  /**
   * Lets a new `_id` be compared with a large stored table only as it is merged in. An import can wait for that error.
   */
  defersIdChecks = false;
  readonly #ids: Record<ElementKind, IdTableWriter>;
  readonly #idReaders: Partial<Record<ElementKind, ColumnReader>> = {};

  constructor(draft: Draft) {
    super(draft.pages);
    const idTable = (kind: ElementKind): IdTableWriter =>
      new IdTableWriter(draft, kind, (added, other) => this.#checkCollision(kind, added, other));
    this.#ids = { node: idTable("node"), edge: idTable("edge") };
  }

  protected override idCandidates(kind: ElementKind, print: Int32Array): number[] {
    return this.#ids[kind].find(print, super.idCandidates(kind, print));
  }

  /**
   * As `findById`, but a fingerprint that only one node has is taken as proof, which saves reading the `_id` column at
   * random. A stored `_id` always finds its own node. An unknown one finds another with odds of the nodes to 2^63.
   */
  findNodeByFingerprint(externalId: string): number {
    const candidates = this.idCandidates("node", this.#fingerprint(externalId));
    const isSure = candidates.length === 1 && this.#isIdTableExact;
    return isSure ? candidates[0] : this.findAmong(candidates, "node", externalId);
  }

  /** The same for many, in one pass over the table. ABSENT only means that a node needs a search of its own. */
  findNodesByFingerprint(externalIds: readonly string[]): Int32Array {
    return this.#isIdTableExact
      ? this.#ids.node.findSole(externalIds)
      : new Int32Array(externalIds.length).fill(ABSENT);
  }

  get #isIdTableExact(): boolean {
    return !this.#ids.node.hasRemovals && this.unmoved === null;
  }

  /** Merges the waiting ids into their tables, which makes any check that was deferred. */
  settleIds(): void {
    for (const kind of KINDS) this.#ids[kind].settle();
  }

  /** For an `_id` that is known to be unique. */
  protected listId(kind: ElementKind, id: number, externalId: string): void {
    this.#ids[kind].add(this.#fingerprint(externalId), id);
  }

  protected claimId(kind: ElementKind, id: number, externalId: string): void {
    const { budget } = this.pages;
    if (externalId === "") throw runtimeError("An _id cannot be empty");
    if (externalId.length > budget.limits.idLength) throw limitExceeded("idLength", budget.limits);
    const print = this.#fingerprint(externalId);
    const isDeferred =
      this.defersIdChecks && this.catalog.totals[kind].idCount > budget.limits.cacheBytes * PROBED_IDS_PER_BYTE;
    const candidates = isDeferred ? this.#ids[kind].find(print, []) : this.idCandidates(kind, print);
    const isTaken = this.findAmong(candidates, kind, externalId) !== ABSENT;
    if (isTaken || this.generatedFor(kind, externalId) >= this.idLimit(kind)) throw new TakenId(externalId, kind, id);
    this.#ids[kind].add(print, id);
  }

  #checkCollision(kind: ElementKind, added: number, other: number): void {
    const externalId = this.defersIdChecks ? this.givenId(kind, added) : null;
    if (externalId !== null && this.hasGivenId(kind, other, externalId)) throw new TakenId(externalId, kind, added);
  }

  protected forgetId(kind: ElementKind, id: number): void {
    this.#idReaders[kind] ??= new ColumnReader(this.pages, kind, ID_COLUMN);
    const given = this.#idReaders[kind].get(id) as string | null;
    if (given !== null) this.#ids[kind].remove(this.#fingerprint(given), id);
  }

  #fingerprint(externalId: string): Int32Array {
    this.pages.budget.step(2 + (externalId.length >> 4));
    return fingerprint(externalId, this.catalog.totals.idKey);
  }
}
