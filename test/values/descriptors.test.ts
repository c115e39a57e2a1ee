import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { GqlError } from "../../src/common/errors.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { DESCRIPTOR_SET, editedDescriptorSet } from "../support/protos.ts";

const [OPTIONAL, REQUIRED, REPEATED] = [1, 2, 3];
const STRING = 9;

const refusal = (code: string, phrase: string) =>
  expect.objectContaining({ code, message: expect.stringContaining(phrase) });

function addField(message, changes: object) {
  message.field.push({ ...message.field[0], name: "motto", jsonName: "motto", number: 50, ...changes });
}

function withStoredBook() {
  const graph = new MemoryGraph().registerProtos(DESCRIPTOR_SET);
  graph.query("INSERT ({books: [NEW library.Book {title: 'Emma' binding: 'EBOOK' author {born: 1775}}]})");
  return graph;
}

describe("once a message is stored", () => {
  test("its types may gain fields and values, which a plan made earlier then sees", () => {
    const graph = withStoredBook();
    const query = "SELECT a.* FROM GRAPH_TABLE(test MATCH (n) RETURN n.books[0].author AS a)";
    expect(graph.query(query).rows).toEqual([["", 1775]]);
    graph.registerProtos(
      editedDescriptorSet((find) => {
        addField(find("Author"), { label: OPTIONAL, defaultValue: "none" });
        find("Binding").value.push({ ...find("Binding").value[0], name: "SCROLL", number: 9 });
      }),
    );
    expect(graph.query(query).rows).toEqual([["", 1775, "none"]]);
    expect(graph.query("SELECT CAST(9 AS library.Binding)").rows).toEqual([["SCROLL"]]);
  });

  test("the types that it cannot hold may change freely", () => {
    const graph = withStoredBook().registerProtos(editedDescriptorSet((find) => find("Scalars").field.splice(1)));
    expect(graph.query("SELECT NEW library.Scalars().*").rows).toEqual([[0]]);
  });

  test.each([
    ["library.Author.born is gone", (find) => find("Author").field.pop()],
    ["another type or number", (find) => Object.assign(find("Author").field[1], { type: STRING })],
    ["another type or number", (find) => Object.assign(find("Author").field[1], { number: 9 })],
    ["another type or number", (find) => Object.assign(find("Author").field[1], { label: REPEATED })],
    ["newly required", (find) => addField(find("Author"), { label: REQUIRED })],
    ["joined a oneof", (find) => Object.assign(find("Book").field[3], { oneofIndex: 0 })],
    ["EBOOK is gone", (find) => find("Binding").value.pop()],
    ["reviewer is gone", (find) => find("library.proto").extension.pop()],
    ["library.Book is gone", (find, set) => set.file.splice(set.file.indexOf(find("library.proto")), 1)],
  ])("a change is refused: %s", (phrase, edit) => {
    const graph = withStoredBook();
    expect(() => graph.registerProtos(editedDescriptorSet(edit))).toThrow(refusal("constraint_violation", phrase));
    expect(graph.query("MATCH (n) RETURN n.books[0].author.born").rows).toEqual([[1775]]);
  });
});

test.each([
  ["holds no file", (_, set) => set.file.splice(0)],
  ["lacks annotations.proto", (find, set) => set.file.splice(set.file.indexOf(find("annotations.proto")), 1)],
  ["imports itself", (find) => find("annotations.proto").dependency.push("library.proto")],
  ["library.Author is defined twice", (find) => find("library.proto").messageType.push(find("Author"))],
  ["the field 1 is defined twice", (find) => addField(find("Author"), { number: 1 })],
  ["no valid number", (find) => addField(find("Author"), { number: 0 })],
  ["hasOwnProperty is reserved", (find) => addField(find("Book"), { name: "has_own_property" })],
  ["isPrototypeOf is reserved", (find) => Object.assign(find("Book").oneofDecl[0], { name: "isPrototypeOf" })],
  ["has no values", (find) => find("Binding").value.splice(0)],
  ["library.Nobody", (find) => Object.assign(find("Book").field[1], { typeName: ".library.Nobody" })],
])("a descriptor set is refused: %s", (phrase, edit) => {
  expect(() => new MemoryGraph().registerProtos(editedDescriptorSet(edit))).toThrow(refusal("bad_request", phrase));
});

test("a damaged descriptor set is refused, or gives types that can be used", () => {
  const damage = fc.array(fc.tuple(fc.nat(DESCRIPTOR_SET.length - 1), fc.nat(20)), { minLength: 1, maxLength: 2 });
  const queries = ["Book {title: 'a'}", "Scalars()", "Loan()"].flatMap((rest) => [
    `SELECT NEW library.${rest}.*`,
    `SELECT CAST(NEW library.${rest} AS BYTES), CAST(NEW store.Basket {total: 1} AS STRING)`,
  ]);
  const attempt = (run: () => unknown) => {
    try {
      return run();
    } catch (error) {
      if (!(error instanceof GqlError)) throw error;
    }
  };
  let accepted = 0;
  for (const changes of fc.sample(damage, { seed: 1, numRuns: Number(process.env.RUNS ?? 80) })) {
    const [bytes, graph] = [DESCRIPTOR_SET.slice(), new MemoryGraph()];
    for (const [at, byte] of changes) bytes[at] = byte;
    if (attempt(() => graph.registerProtos(bytes)) === undefined) continue;
    accepted++;
    for (const query of queries) attempt(() => graph.query(query));
  }
  expect(accepted).toBeGreaterThan(10);
});

test("the library is not loaded until a query uses a message", () => {
  const script = `
    import { registerHooks } from "node:module";
    let isLoaded = false;
    registerHooks({ load: (url, context, next) => ((isLoaded ||= url.includes("@bufbuild")), next(url, context)) });
    const { MemoryGraph } = await import("${new URL("../support/memory-graph.ts", import.meta.url)}");
    const graph = MemoryGraph.fromSeed("fingraph");
    for (const query of ["INSERT ({n: CAST('1' AS INT64)})", "SELECT * FROM Person", "SELECT TO_PROTO(1)"]) {
      graph.query(query);
      console.log(String(isLoaded));
    }`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "--eval", script], { encoding: "utf8" });
  expect(printed).toBe("false\nfalse\ntrue\n");
});
