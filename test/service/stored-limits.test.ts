import { expect, test } from "vitest";
import { DEFAULT_LIMITS as LIMITS } from "../../src/common/limits.ts";
import { node, serviceForSuite, times } from "./service.ts";

const PLAN_SIZE = 2000;
const service = serviceForSuite({ variables: { LIMIT_PLAN_SIZE: String(PLAN_SIZE) } });

const exactly = (limit) => ({ limit, under: LIMITS[limit], over: LIMITS[limit] + 1 });
const withProperties = (count, name) => times(count, (at) => node(null, [], { [name(at)]: 1 }));

/** `use` asks for an amount of what the limit counts. `under` fits, and `over` does not. */
const CASES = [
  { ...exactly("idLength"), use: (api, n) => api.query(`INSERT ({_id: REPEAT('x', ${n})})`) },
  { ...exactly("nameLength"), use: (api, n) => api.query(`INSERT (:${"L".repeat(n)})`) },
  { ...exactly("nameLength"), use: (api, n) => api.query(`INSERT ({${"p".repeat(n)}: 1})`) },
  { ...exactly("labelSets"), use: (api, n) => api.import(times(n, (at) => node(null, [`L${at}`]))) },
  { ...exactly("propertyNames"), use: (api, n) => api.import(withProperties(n, (at) => `p${at}`)) },
  { ...exactly("indexes"), use: (api, n) => api.batch(times(n, (at) => `CREATE INDEX i${at} ON NODE N (v${at})`)) },
  {
    limit: "schemaBytes",
    under: 950,
    over: 1030,
    use: (api, n) => api.import(withProperties(n, (at) => `p${at}`.padEnd(250, "p"))),
  },
  {
    limit: "indexKeyBytes",
    under: 2000,
    over: 2050,
    use: (api, n) => api.batch(["CREATE INDEX ON NODE N (v)", `INSERT (:N {v: REPEAT('€', ${n})})`]),
  },
  {
    limit: "planSize",
    under: PLAN_SIZE,
    over: PLAN_SIZE + 1,
    use: (api, n) => api.query(`SELECT ${times(n, () => 1)}`),
  },
];

test.each(CASES)(
  "$limit refuses $over by name, changes nothing, and allows $under",
  async ({ limit, under, over, use }) => {
    const api = await service.withGraph();
    const before = await api.call("GET", "/graphs/g");
    expect((await use(api, over)).error).toMatchObject({ code: "limit_exceeded", limit });
    expect((await api.call("GET", "/graphs/g")).bookmark).toBe(before.bookmark);
    expect((await use(api, under)).error).toBeUndefined();
    expect((await api.call("GET", "/graphs/g/integrity")).problems).toEqual([]);
  },
);
