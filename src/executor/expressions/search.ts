import { runtimeError } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import { SEARCH, textSearcher } from "../../functions/string/text-search.ts";
import type { ExprOf } from "../../plan/expression.ts";
import { ABSENT } from "../../storage/graph.ts";
import { isSearchable } from "../../values/search/words.ts";
import { float64 } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { IndexSearch } from "../graph/index-search.ts";
import { kindOf } from "./element.ts";

/** About what it costs to ask an index: this many steps, and one for so many elements. */
const INDEX_COST = { steps: 4000, elementsPerStep: 10 };

export function compileScore({ element, query, fields }: ExprOf<"score">, run: Run): Evaluator {
  const { graph, budget } = run;
  const kind = kindOf(element);
  const elementId = run.elementId(element);
  const evaluateQuery = run.evaluator(query);
  const searches = fields.map((field) => new IndexSearch(field, run));
  return () => {
    const id = elementId();
    const text = evaluateQuery() as string | null;
    if (id === ABSENT || text === null) return null;
    for (const search of searches) {
      budget.step();
      const score = search.result(text).score(id);
      if (score !== null) return float64(score);
    }
    const [{ property }] = fields;
    if (run.isDeleted(kind, id) || !isSearchable(graph.propertyReader(kind, property).get(id))) return null;
    const hint = "Match only the label that has the index, or create one for this label too.";
    throw runtimeError(`No search index on ${property} covers a ${kind} labelled [${graph.labels(kind, id)}]`, hint);
  };
}

/**
 * `SEARCH` of a property that has an index, or null for any other call. It reads each row's text until that has cost
 * as much as asking the index would. After a scan of the index, it has the answer from the start.
 */
export function compileIndexedSearch({ callee, args }: ExprOf<"call">, run: Run): Evaluator | null {
  const [subject, query] = args;
  if (callee !== SEARCH || subject.kind !== "property" || subject.names.length > 1) return null;
  if (subject.element.kind !== "column") return null;
  const { graph, budget } = run;
  const kind = kindOf(subject.element);
  const [property] = subject.names;
  const searches = graph.catalog.indexes
    .filter((index) => index.method === "text" && index.kind === kind && index.properties.includes(property))
    .map(({ name }) => new IndexSearch({ index: name, property }, run));
  if (searches.length === 0) return null;
  const elementId = run.elementId(subject.element);
  const [evaluateText, evaluateQuery] = [run.evaluator(subject), run.evaluator(query)];
  const searchText = textSearcher(budget);
  const indexCost = INDEX_COST.steps + graph.catalog.count(kind) / INDEX_COST.elementsPerStep;
  let spent = { on: "", steps: 0 };
  return () => {
    const id = elementId();
    const text = evaluateQuery() as string | null;
    if (id === ABSENT || text === null) return null;
    const asksIndex = spent.on === text && spent.steps > indexCost;
    if (asksIndex || spent.on !== text) spent = { on: text, steps: 0 };
    for (const search of searches) {
      budget.step();
      const matches = (asksIndex ? search.result(text) : search.knownResult(text))?.matches(id) ?? null;
      if (matches !== null) return matches;
    }
    const before = budget.steps;
    const matches = searchText(evaluateText(), text);
    spent.steps += budget.steps - before;
    return matches;
  };
}
