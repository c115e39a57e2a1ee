// The source of the vector index's WebAssembly. `npm run kernels` assembles it into the file named below.
import { writeFileSync } from "node:fs";
import loadWabt from "wabt";

const OUTPUT = new URL("../src/storage/indexes/vector/simd-module.ts", import.meta.url);
const MEMORY_PAGES = 10;
const LINE_LENGTH = 112;

/** Runs `body` with `pointer` at each step below `end`, and at least once. */
function loop(pointer: string, step: string, end: string, body: string): string {
  return `(loop
    ${body}
    (local.set $${pointer} (i32.add ${get(pointer)} ${step}))
    (br_if 0 (i32.lt_u ${get(pointer)} ${get(end)})))`;
}

function times(count: number, text: (index: number) => string): string[] {
  return Array.from({ length: count }, (_, index) => text(index));
}

function get(local: string): string {
  return `(local.get $${local})`;
}

/** The sum of some terms, as a balanced tree so that the processor can work on several at once. */
function sumOf(type: string, terms: readonly string[]): string {
  if (terms.length === 1) return terms[0];
  const half = terms.length >> 1;
  return `(${type}.add ${sumOf(type, terms.slice(0, half))} ${sumOf(type, terms.slice(half))})`;
}

interface Kernel {
  readonly name: string;
  readonly type: "i32" | "f32";
  /** Parameters and locals of its own. */
  readonly declarations: string;
  /** In bytes: where a row's blocks start, and how far each block moves in the row and in the operand. */
  readonly firstBlock: number;
  readonly rowStep: number;
  readonly operandStep: number;
  /** What the block at `$at` adds to the row's total. */
  readonly terms: readonly string[];
  /** Writes the row's result at `$out`, given its total. */
  readonly store: (total: string) => string;
  readonly resultBytes: number;
}

/** Compares each row from `$row` to `$end` with the operand at address 0. */
function kernel({
  name,
  type,
  declarations,
  firstBlock,
  rowStep,
  operandStep,
  terms,
  store,
  resultBytes,
}: Kernel): string {
  const block = `
    (local.set $sum (${type}x4.add ${get("sum")} ${sumOf(`${type}x4`, terms)}))
    (local.set $operand (i32.add ${get("operand")} (i32.const ${operandStep})))`;
  const row = `
    (local.set $sum (v128.const i32x4 0 0 0 0))
    (local.set $operand (i32.const 0))
    (local.set $at (i32.add ${get("row")} (i32.const ${firstBlock})))
    (local.set $rowEnd (i32.add ${get("row")} ${get("rowBytes")}))
    ${loop("at", `(i32.const ${rowStep})`, "rowEnd", block)}
    ${store(
      sumOf(
        type,
        times(4, (lane) => `(${type}x4.extract_lane ${lane} ${get("sum")})`),
      ),
    )}
    (local.set $out (i32.add ${get("out")} (i32.const ${resultBytes})))`;
  return `(func (export "${name}")
    (param $row i32) (param $end i32) (param $rowBytes i32) (param $out i32) ${declarations}
    (local $at i32) (local $rowEnd i32) (local $operand i32) (local $sum v128) (local $value v128)
    ${loop("row", get("rowBytes"), "end", row)})`;
}

/** As `PLAIN_KERNELS.estimate`. Only the first field of a lane is masked: see `telescoped` in kernels.ts. */
function estimates(bits: number): string {
  const fields = 16 / bits;
  const mask = `(i16x8.splat (i32.const ${2 ** bits - 1}))`;
  const codes = (field: number): string =>
    field === 0
      ? `(v128.and (local.tee $value (v128.load ${get("at")})) ${mask})`
      : `(i16x8.shr_u ${get("value")} (i32.const ${field * bits}))`;
  const header = (offset: number): string => `(f64.promote_f32 (f32.load offset=${offset} ${get("row")}))`;
  const mul = (a: string, b: string): string => `(f64.mul ${a} ${b})`;
  const across = `(f64.sub ${mul(get("probeSquared"), get("length"))} ${mul(get("product"), get("product"))})`;
  const estimate = sumOf("f64", [
    get("base"),
    mul(get("perLength"), get("length")),
    mul(get("perProduct"), get("product")),
    mul(get("perError"), `(f64.sqrt (f64.abs ${across}))`),
  ]);
  const parameters = ["middle", "unit", "probeSquared", "base", "perLength", "perProduct", "perError"];
  const declared = parameters.map((name) => `(param $${name} f64)`).join(" ");
  const scale = mul(get("unit"), header(12));
  return kernel({
    name: `estimates${bits}`,
    type: "i32",
    declarations: `${declared} (local $length f64) (local $product f64)`,
    firstBlock: 16,
    rowStep: 16,
    operandStep: 16 * fields,
    terms: times(
      fields,
      (field) => `(i32x4.dot_i16x8_s ${codes(field)} (v128.load offset=${16 * field} ${get("operand")}))`,
    ),
    store: (total) => `
      (local.set $length ${header(8)})
      (local.set $product ${mul(`(f64.sub (f64.convert_i32_s ${total}) ${get("middle")})`, scale)})
      (f32.store ${get("out")} (f32.demote_f64 ${estimate}))
      (i32.store offset=4 ${get("out")} (i32.load ${get("row")}))`,
    resultBytes: 8,
  });
}

function squaredDistances(): string {
  const terms = times(8, (index) => {
    const load = (pointer: string): string => `(v128.load offset=${16 * index} ${get(pointer)})`;
    return `(f32x4.mul (local.tee $value (f32x4.sub ${load("at")} ${load("operand")})) ${get("value")})`;
  });
  return kernel({
    name: "distances",
    type: "f32",
    declarations: "",
    firstBlock: 0,
    rowStep: 128,
    operandStep: 128,
    terms,
    store: (total) => `(f32.store ${get("out")} ${total})`,
    resultBytes: 4,
  });
}

/** The text of the output file. */
export async function assemble(): Promise<string> {
  const memory = `(memory (export "memory") ${MEMORY_PAGES} ${MEMORY_PAGES})`;
  const source = `(module ${memory} ${estimates(2)} ${estimates(4)} ${squaredDistances()})`;
  const module = (await loadWabt()).parseWat("kernels.wat", source, { simd: true });
  module.validate();
  const lines = Buffer.from(module.toBinary({}).buffer)
    .toString("base64")
    .match(new RegExp(`.{1,${LINE_LENGTH}}`, "g"));
  return `// Made by scripts/vector-kernels.ts. Do not edit.\nexport const SIMD_MODULE = \`\n${lines?.join("\n")}\`;\n`;
}

if (import.meta.main) writeFileSync(OUTPUT, await assemble());
