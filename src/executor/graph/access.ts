import { absorbError } from "../../common/budget.ts";
import type { Probe, Scan } from "../../plan/operators/scan.ts";
import { ABSENT, type IdCursor } from "../../storage/graph.ts";
import { IteratorCursor } from "../../storage/read/id-cursors.ts";
import { isList, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { KeySet } from "../key-set.ts";
import { Reservation } from "../reservation.ts";
import { compileIndexAccess } from "./index-access.ts";
import { IndexSearch } from "./index-search.ts";
import type { LabelTest } from "./label-test.ts";
import { compileNearestAccess } from "./nearest-access.ts";

/** Gives a function that finds the candidates for the current row. */
export function compileAccess(
  { element, access }: Pick<Scan, "element" | "access">,
  label: LabelTest,
  run: Run,
): () => IdCursor {
  const { graph } = run;
  const scanAll = (): IdCursor => graph.scan(element, label.filter);
  switch (access.kind) {
    case "all":
      return scanAll;
    case "id": {
      const find: Find = ([id]) => new OneId(typeof id === "string" ? graph.findById(element, id) : ABSENT);
      return probing([access.probe], find, scanAll, run);
    }
    case "lookup": {
      const subject = { kind: element, label: access.label, properties: access.properties };
      return probing(access.equal, (values) => graph.lookup(subject, values), scanAll, run);
    }
    case "search": {
      const search = new IndexSearch(access.field, run);
      const find: Find = ([query]) => new IteratorCursor(search.result(query as string).ids.values());
      return probing([access.probe], find, scanAll, run);
    }
    case "union": {
      const branches = access.branches.map((branch) => compileAccess({ element, access: branch }, label, run));
      const reservation = new Reservation(run.budget);
      return () => {
        reservation.clear();
        return new DistinctIds(
          branches.values().map((search) => search()),
          new KeySet(reservation),
        );
      };
    }
    case "nearest": {
      const byFilter = access.filter && compileAccess({ element, access: access.filter.access }, label, run);
      return compileNearestAccess(access, byFilter ?? scanAll, run);
    }
    case "index": {
      const byIndex = probing(access.equal, compileIndexAccess(element, access, run), scanAll, run);
      if (access.narrower === undefined) return byIndex;
      return narrowing(byIndex, compileAccess({ element, access: access.narrower }, label, run), label);
    }
  }
}

/** A search that finds no more than this wastes nothing. */
const FEW_CANDIDATES = 4;

/** Searches the wide way, until its surplus candidates have cost as much as building the narrow way's index would. */
function narrowing(wide: () => IdCursor, narrow: () => IdCursor, label: LabelTest): () => IdCursor {
  let surplus = 0;
  let isNarrow = false;
  return () => {
    isNarrow ||= surplus > 0 && surplus > label.count();
    if (isNarrow) return narrow();
    const ids = wide();
    let found = 0;
    return {
      next(): number {
        if (++found > FEW_CANDIDATES) surplus++;
        return ids.next();
      },
    };
  };
}

type Find = (values: readonly Value[]) => IdCursor;

/**
 * Runs `find` for the probes' values. At most one probe is a list, each of whose items is tried. Where a probe fails,
 * every element is a candidate: the condition that it came from then raises the error, if any row reaches it.
 */
function probing(probes: readonly Probe[], find: Find, scanAll: () => IdCursor, run: Run): () => IdCursor {
  const evaluators = probes.map((probe) => run.evaluator(probe.value));
  const listAt = probes.findIndex((probe) => probe.many);
  const reservation = new Reservation(run.budget);
  const findUnlessNull: Find = (values) => {
    run.budget.step(PROBE_STEPS);
    return values.includes(null) ? new OneId(ABSENT) : find(values);
  };
  const orScanAll =
    <Argument>(search: (argument: Argument) => IdCursor) =>
    (argument: Argument): IdCursor => {
      try {
        return search(argument);
      } catch (error) {
        absorbError(error, run.budget);
        return scanAll();
      }
    };
  // The items of a list are searched for later, one at a time.
  const findItem = orScanAll(findUnlessNull);
  return orScanAll<void>(() => {
    const values = evaluators.map((evaluate) => evaluate());
    if (listAt < 0) return findUnlessNull(values);
    const list = values[listAt];
    reservation.clear();
    const searches = (isList(list) ? list : []).values().map((item) => findItem(values.with(listAt, item)));
    return new DistinctIds(searches, new KeySet(reservation));
  });
}

const PROBE_STEPS = 4;

class OneId implements IdCursor {
  #id: number;

  constructor(id: number) {
    this.#id = id;
  }

  next(): number {
    const id = this.#id;
    this.#id = ABSENT;
    return id;
  }
}

class DistinctIds implements IdCursor {
  readonly #searches: Iterator<IdCursor>;
  readonly #seen: KeySet;
  #current: IdCursor = new OneId(ABSENT);

  constructor(searches: Iterator<IdCursor>, seen: KeySet) {
    this.#searches = searches;
    this.#seen = seen;
  }

  next(): number {
    for (;;) {
      const id = this.#current.next();
      if (id === ABSENT) {
        const search = this.#searches.next();
        if (search.done) return ABSENT;
        this.#current = search.value;
      } else if (this.#seen.add(id)) {
        return id;
      }
    }
  }
}
