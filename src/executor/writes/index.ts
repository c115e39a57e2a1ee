import { located } from "../../common/errors.ts";
import { SINGLE } from "../../plan/build.ts";
import type { Merge } from "../../plan/operators/write.ts";
import type { Physical, PhysicalPlan } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import type { Cursor, Run } from "../cursor.ts";
import { RowStore } from "../row-store.ts";
import { RowQueue } from "../spill/row-queue.ts";
import { compileChanges, compileInsertion, isChange } from "./change.ts";
import { Deletions } from "./delete.ts";

/** Writes for the current row, and calls the next step once for each row that it gives. */
type Step = () => void;

export function writeCursor(plan: Physical<"write">, run: Run): Cursor {
  return new WriteCursor(plan, run);
}

/** Makes every write when it is opened, so that nothing above it can cut them short. */
class WriteCursor implements Cursor {
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #inputRows: RowQueue;
  readonly #outputRows: RowQueue;
  readonly #deletions: Deletions;
  readonly #write: Step;

  constructor(plan: Physical<"write">, run: Run) {
    const carry = plan.carry;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#inputRows = new RowQueue(run, carry);
    this.#outputRows = new RowQueue(run, [...new Set([...carry, ...definedSlots({ ...plan, input: SINGLE })])]);
    this.#deletions = new Deletions(run);
    this.#write = this.#compile(plan.actions, false, () => this.#outputRows.save());
  }

  open(): void {
    this.#outputRows.clear();
    // A scan cannot go on across a write, and must not see the rows that it causes.
    this.#input.open();
    while (this.#input.next()) this.#inputRows.save();
    while (this.#inputRows.restoreNext()) this.#write();
    this.#deletions.finish();
  }

  next(): boolean {
    this.#run.budget.step();
    return this.#outputRows.restoreNext();
  }

  /** Insertions come before changes, and a merge stands alone. */
  #compile(actions: Physical<"write">["actions"], isMerging: boolean, next: Step): Step {
    const run = this.#run;
    const [first] = actions;
    if (first?.kind === "merge") return this.#compileMerge(first, next);
    const steps = actions.flatMap((action) => {
      const { place } = action;
      if (action.kind === "insertNode" || action.kind === "insertEdge") {
        return [{ place, write: compileInsertion(action, isMerging, run) }];
      }
      if (action.kind !== "delete") return [];
      const target = run.evaluator(action.element);
      return [{ place, write: () => this.#deletions.add(target(), action.detach, place) }];
    });
    const changes = actions.filter((action) => action.kind !== "merge").filter(isChange);
    if (changes.length > 0) steps.push({ place: changes[0].place, write: compileChanges(changes, run) });
    return () => {
      run.budget.step(1 + steps.length);
      for (const { write, place } of steps) {
        try {
          write();
        } catch (error) {
          throw located(error, place);
        }
      }
      next();
    };
  }

  #compileMerge(merge: Merge<PhysicalPlan>, next: Step): Step {
    const search = this.#run.cursor(merge.search);
    const matches = new RowStore(this.#run, definedSlots(merge.search));
    const create = this.#compile(merge.create, true, next);
    const onMatch = this.#compile(merge.onMatch, false, next);
    return () => {
      search.open();
      while (search.next()) matches.save();
      if (matches.size === 0) create();
      for (let match = 0; match < matches.size; match++) {
        matches.restore(match);
        onMatch();
      }
      matches.clear();
    };
  }
}
