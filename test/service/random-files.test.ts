import { expect, test } from "vitest";
import { seededRandom } from "../../bench/lib/random-graph.ts";
import { Client } from "../../src/client/index.ts";
import { Loader, LoadFailure } from "../../src/loader/index.ts";
import { optionsFor, randomDialect, randomTable, written } from "./random-tables.ts";
import { linesOf, node, serviceForSuite, times } from "./service.ts";

const RUNS = Number(process.env.RUNS ?? 150);
const STORED = times(3, (at) => node(`s${at}`));

const service = serviceForSuite();

/** A file of nodes or of parallel edges, the elements that it stands for, and whether a fault was put in it. */
function randomCase(random) {
  const dialect = randomDialect(random);
  const isEdges = random(2) === 0;
  const keys = isEdges ? ["from", "to"] : ["id"];
  const table = randomTable(random, dialect, keys, (at) => (isEdges ? [`s${random(2)}`, `s${random(2)}`] : [`n${at}`]));
  const mode = isEdges ? ["insert", "upsert", "merge"][random(3)] : "insert";
  const roles = isEdges ? { source: "from", target: "to" } : { id: "id" };
  const options = new Map([...Object.entries({ label: "T", mode, ...roles }), ...optionsFor(table, dialect, random)]);
  const elements = table.rows.map((cells) => {
    const values = table.names.flatMap((name, at) => (cells[at] === null ? [] : [[name, cells[at][0]]]));
    const { from, to, ...properties } = Object.fromEntries(values);
    const identity = isEdges ? { kind: "edge", source: from, target: to } : { kind: "node", id: properties.id };
    return { ...identity, labels: ["T"], properties };
  });
  const isFaulty = random(8) === 0;
  if (isFaulty) table.rows.push([isEdges ? ["x", "x"] : ["s0", "s0"], ...table.rows[0].slice(1)]);
  return { bytes: written(table, dialect), options, elements, isFaulty };
}

/** Without the edges' ids, which each graph makes up. */
async function contents(api) {
  return linesOf(await api.export()).map(({ id, ...rest }) => (rest.kind === "node" ? { id, ...rest } : rest));
}

test("a random table in a random dialect gives its graph, whole or in parts, or a refusal that changes nothing", async () => {
  const tally = { read: 0, refused: 0 };
  for (let seed = 1; seed <= RUNS; seed++) {
    const random = seededRandom(seed);
    const { bytes, options, elements, isFaulty } = randomCase(random);
    const about = `Seed ${seed}: ${JSON.stringify([bytes.toString("latin1"), ...options])}`;
    const [whole, split] = [await service.withGraph(STORED), await service.withGraph(STORED)];
    const path = `/graphs/g/import?${new URLSearchParams([...options])}`;
    const { error } = await whole.import(bytes, path, { "content-type": "text/csv" });

    const client = new Client({ url: service.url, token: split.token, tenant: split.tenant });
    const load = () => {
      const partSize = { rows: 1 + random(6), bytes: 1 + random(200) };
      return new Loader({ client, graph: "g", bytes: new Blob([bytes]), options, partSize }).load();
    };
    const outcome = await load().catch((failure) =>
      failure instanceof LoadFailure ? failure : Promise.reject(failure),
    );
    // Run again, an upsert or a merge finds each of its edges, in whichever part it now lies.
    if (error === undefined && options.get("mode") !== "insert") await load();

    expect([outcome.code, outcome.line], about).toEqual([error?.code, error?.line]);
    expect(await contents(split), about).toEqual(await contents(whole));
    if (error !== undefined) {
      expect(await contents(whole), about).toEqual(STORED);
      expect(isFaulty || /decimal=|dates=/.test(error.hint), `${about} ${error.message}`).toBe(true);
    } else if (!outcome.warnings.some((warning) => warning.includes("decimal"))) {
      expect([isFaulty, await contents(whole)], about).toEqual([false, [...STORED, ...elements]]);
    }
    tally[error === undefined ? "read" : "refused"]++;
  }
  expect(tally.read).toBeGreaterThan(RUNS * 0.6);
  expect(tally.refused).toBeGreaterThan(0);
}, 600_000);
