import { expect, test } from "vitest";
import { Budget } from "../src/common/budget.ts";
import { DEFAULT_LIMITS } from "../src/common/limits.ts";

const MILLION = 1_000_000;

/** As an index does whose merges never end. */
function keepUp(budget: Budget, stepsAtOnce = MILLION) {
  while (budget.allowsUpkeep) {
    budget.upkeep(() => {
      budget.step(stepsAtOnce);
      return 0;
    });
  }
}

/** The millions of steps that a request takes if it goes on to its limit, with upkeep after each stretch of its work. */
function millionsUntilStopped(budget: Budget, stretch: number) {
  expect(() => {
    for (let own = 1; ; own++) {
      budget.step(MILLION);
      if (own % stretch === 0) keepUp(budget);
    }
  }).toThrow("is over the limit");
  return budget.steps / MILLION - 1;
}

test.each([1, 30, 100])(
  "with upkeep after each %i million, a batch takes 160 million steps and an import 150",
  (stretch) => {
    expect(millionsUntilStopped(new Budget(DEFAULT_LIMITS), stretch)).toBe(160);
    expect(millionsUntilStopped(new Budget(DEFAULT_LIMITS, { stepLimit: "importSteps" }), stretch)).toBe(150);
  },
);

test("an import can commit after a piece of upkeep that ran past its limit, and starts no other", () => {
  const budget = new Budget(DEFAULT_LIMITS, { stepLimit: "importSteps" });
  budget.step(119 * MILLION);
  keepUp(budget, 35 * MILLION);
  expect(millionsUntilStopped(budget, 1)).toBe(119 + 35 + 15);
});
