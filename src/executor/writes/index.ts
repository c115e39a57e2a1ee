import { located } from "../../common/errors.ts";
import type { PlanOf } from "../../plan/operator.ts";
import { definedSlots, ownSlots } from "../../plan/slots.ts";
import type { Merge, WriteAction } from "../../plan/write.ts";
import type { Cursor, Run } from "../cursor.ts";
import { RowStore } from "../row-store.ts";
import { compileChange, compileInsertion } from "./change.ts";
import { Deletions } from "./delete.ts";

/** Writes for the current row, and calls the next step once for each row that it gives. */
type Step = () => void;

export function writeCursor(plan: PlanOf<"write">, run: Run): Cursor {
  return new WriteCursor(plan, run);
}

/** Makes every write when it is opened, so that nothing above it can cut them short. */
class WriteCursor implements Cursor {
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #inputRows: RowStore;
  readonly #outputRows: RowStore;
  readonly #deletions: Deletions;
  readonly #write: Step;
  #position = 0;

  constructor(plan: PlanOf<"write">, run: Run) {
    const carry = plan.carry ?? [];
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#inputRows = new RowStore(run, carry);
    this.#outputRows = new RowStore(run, [...carry, ...ownSlots(plan)]);
    this.#deletions = new Deletions(run);
    this.#write = this.#compile(plan.actions, false, () => this.#outputRows.save());
  }

  open(): void {
    this.#outputRows.clear();
    this.#position = 0;
    // A scan cannot go on across a write, and must not see the rows that it causes.
    this.#input.open();
    while (this.#input.next()) this.#inputRows.save();
    for (let row = 0; row < this.#inputRows.size; row++) {
      this.#inputRows.restore(row);
      this.#write();
    }
    this.#deletions.finish();
    this.#inputRows.clear();
  }

  next(): boolean {
    this.#run.budget.step();
    if (this.#position === this.#outputRows.size) return false;
    this.#outputRows.restore(this.#position++);
    return true;
  }

  #compile(actions: readonly WriteAction[], isMerging: boolean, next: Step): Step {
    const steps: Step[] = [];
    let last = next;
    for (const [index, action] of actions.entries()) {
      if (action.kind === "merge") {
        last = this.#compileMerge(action, this.#compile(actions.slice(index + 1), false, next));
        break;
      }
      steps.push(this.#compileAction(action, isMerging));
    }
    const { budget } = this.#run;
    return () => {
      budget.step(1 + steps.length);
      let index = 0;
      try {
        for (; index < steps.length; index++) steps[index]();
      } catch (error) {
        throw located(error, actions[index].place);
      }
      last();
    };
  }

  #compileAction(action: Exclude<WriteAction, Merge>, isMerging: boolean): Step {
    if (action.kind === "insertNode" || action.kind === "insertEdge")
      return compileInsertion(action, isMerging, this.#run);
    if (action.kind !== "delete") return compileChange(action, this.#run);
    const target = this.#run.evaluator(action.element);
    return () => this.#deletions.add(target(), action.detach, action.place);
  }

  #compileMerge(merge: Merge, next: Step): Step {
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
