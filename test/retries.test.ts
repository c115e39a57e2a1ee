import { expect, test } from "vitest";
import { callGraph } from "../src/objects/rpc.ts";

/** Local workerd never raises the platform's stub errors, so these stubs do. */
function attempt(repeatable, ...failures) {
  const stubs = [];
  const GRAPHS = {
    idFromName: (name) => name,
    get() {
      const failure = failures[stubs.length];
      stubs.push({
        exists: () => (failure ? Promise.reject(Object.assign(new Error("lost"), failure)) : Promise.resolve(true)),
      });
      return stubs.at(-1);
    },
  };
  const outcome = callGraph({ GRAPHS }, { tenant: "t", graph: "g" }, repeatable, (graph) => graph.exists());
  return outcome.catch((error) => error.code ?? error.message).then((result) => ({ result, stubs: stubs.length }));
}

const RETRYABLE = { retryable: true };

test.each([
  ["a repeatable call is retried on a fresh stub", [true, RETRYABLE], { result: true, stubs: 2 }],
  ["retries end", [true, RETRYABLE, RETRYABLE, RETRYABLE], { result: "unavailable", stubs: 3 }],
  ["a write that may have been applied is not retried", [false, RETRYABLE], { result: "unavailable", stubs: 1 }],
  ["overload is never retried", [true, { retryable: true, overloaded: true }], { result: "unavailable", stubs: 1 }],
  ["a bug is passed on", [true, { remote: true }], { result: "lost", stubs: 1 }],
])("%s", async (_, args, expected) => {
  expect(await attempt(...args)).toEqual(expected);
});

test("objects are asked for within the jurisdiction, and with the location hint", async () => {
  const asked = [];
  const namespace = (place) => ({
    idFromName: (name) => `${place} ${name}`,
    jurisdiction: namespace,
    get: (id, options) => ({ exists: () => asked.push([id, options]) }),
  });
  for (const variables of [{}, { JURISDICTION: "eu", LOCATION_HINT: "weur" }]) {
    const env = { GRAPHS: namespace("anywhere"), ...variables };
    await callGraph(env, { tenant: "t", graph: "g" }, true, (graph) => graph.exists());
  }
  expect(asked).toEqual([
    ["anywhere t/g", undefined],
    ["eu t/g", { locationHint: "weur" }],
  ]);
});
