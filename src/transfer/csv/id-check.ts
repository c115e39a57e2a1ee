import { badRequest } from "../../common/errors.ts";
import { shown } from "../options.ts";
import { MISSING } from "./column-types.ts";
import type { IdColumn, Identity, LayoutContext } from "./layout.ts";
import type { PlacedCells } from "./rows.ts";

/** Refuses a row that lacks an id or an end, and warns of ids that are unlikely to be meant. */
export class IdCheck {
  readonly #columns: readonly { readonly column: IdColumn; readonly isEnd: boolean; hasOnlyPoints?: boolean }[];
  readonly #missingNodes: string | undefined;
  readonly #warnings: Set<string>;
  #hasWarnedOfNull = false;

  constructor({ id, source, target }: Identity, { options, warnings }: LayoutContext) {
    this.#columns = [id, source, target].flatMap((column, at) => (column === null ? [] : { column, isEnd: at > 0 }));
    this.#missingNodes = options.get("missingNodes")?.toLowerCase();
    this.#warnings = warnings;
  }

  observe({ cells, line }: PlacedCells): void {
    for (const entry of this.#columns) {
      const { position } = entry.column;
      const cell = cells[position];
      if (!cell && entry.isEnd && this.#missingNodes === "skip") continue;
      if (!cell) {
        const hint = entry.isEnd ? "Add missingNodes=skip to leave out edges with an empty end." : undefined;
        throw badRequest(`Line ${line} has no id in column ${position + 1}`, { line }, hint);
      }
      if (entry.hasOnlyPoints !== false) entry.hasOnlyPoints = /^\d+\.0$/.test(cell);
      if (entry.isEnd && this.#missingNodes === "create" && !this.#hasWarnedOfNull && MISSING.test(cell)) {
        this.#hasWarnedOfNull = true;
        const remedy = `If it means that there is none, add null=${cell} missingNodes=skip.`;
        this.#warnings.add(`The end ${shown(cell)} on line ${line} was taken for a node's id. ${remedy}`);
      }
    }
  }

  finish(): void {
    for (const { column, hasOnlyPoints } of this.#columns) {
      const warning = `The ids in column ${column.position + 1} end in .0, so they differ from whole numbers in other files.`;
      if (hasOnlyPoints) this.#warnings.add(warning);
    }
  }
}
