import { ledger } from "../../../common/ledger.ts";
import { bytesOf, viewOf } from "../../codec/msgpack.ts";
import { SIMD_MODULE } from "./simd-module.ts";

/** An entry starts with these four little-endian words. Its codes follow. */
export const HEADER = { id: 0, fingerprint: 4, squaredLength: 8, scale: 12, bytes: 16 } as const;
/** Codes come in blocks of eight 16-bit lanes. Field f of lane l holds the block's coordinate 8f + l. */
export const LANES = 8;
/** Small enough for `telescoped` to stay within 16 bits. */
export const LARGEST_PROBE_INTEGER = 1927;

/** A vector to multiply each entry's residual by, and how to make an estimate of the product. */
export interface Probe {
  readonly bits: 2 | 4;
  readonly integers: Int16Array;
  /** What the codes times the integers would come to for a residual of zeros. */
  readonly middle: number;
  /** What an integer of 1 stands for. */
  readonly unit: number;
  readonly squaredLength: number;
  /** The estimate is `base`, plus these times the residual's squared length, the product, and its likely error. */
  readonly base: number;
  readonly perLength: number;
  readonly perProduct: number;
  readonly perError: number;
}

/** The two loops in which a vector index spends its time. Neither keeps anything between calls. */
export interface Kernels {
  /** How many multiplications make a step of the budget. */
  readonly productsPerStep: number;
  /** For each entry, a 32-bit float with its estimate and then a 32-bit integer with its id. */
  estimate(entries: Uint8Array, probe: Probe): ArrayBuffer;
  /** For each point in turn, its squared distance from each of the rows. Their length is a multiple of 32. */
  squaredDistances(points: readonly Float32Array[], rows: Float32Array): Float32Array;
}

function entryBytesOf({ bits, integers }: Probe): number {
  return HEADER.bytes + (integers.length * bits) / 8;
}

function codeProduct(entries: Uint8Array, start: number, { bits, integers }: Probe): number {
  const mask = (1 << bits) - 1;
  let sum = 0;
  for (let block = 0, at = start + HEADER.bytes; block < integers.length; block += (LANES * 16) / bits) {
    for (let lane = 0; lane < LANES; lane++, at += 2) {
      const word = entries[at] | (entries[at + 1] << 8);
      for (let shift = 0, index = block + lane; shift < 16; shift += bits, index += LANES) {
        sum += ((word >> shift) & mask) * integers[index];
      }
    }
  }
  return sum;
}

export const PLAIN_KERNELS: Kernels = {
  productsPerStep: 96,

  estimate(entries, probe) {
    const entryBytes = entryBytesOf(probe);
    const view = viewOf(entries);
    const results = new DataView(new ArrayBuffer((8 * entries.length) / entryBytes));
    for (let at = 0, out = 0; at < entries.length; at += entryBytes, out += 8) {
      const squaredLength = view.getFloat32(at + HEADER.squaredLength, true);
      const scale = probe.unit * view.getFloat32(at + HEADER.scale, true);
      const product = (codeProduct(entries, at, probe) - probe.middle) * scale;
      // Only the part of the probe that is at right angles to the residual meets the codes' error.
      const error = Math.sqrt(Math.abs(probe.squaredLength * squaredLength - product * product));
      const estimate =
        probe.base + probe.perLength * squaredLength + (probe.perProduct * product + probe.perError * error);
      results.setFloat32(out, estimate, true);
      results.setInt32(out + 4, view.getInt32(at + HEADER.id, true), true);
    }
    return results.buffer;
  },

  squaredDistances(points, rows) {
    const width = points[0].length;
    const distances = new Float32Array((points.length * rows.length) / width);
    let next = 0;
    for (const point of points) {
      for (let row = 0; row < rows.length; row += width) {
        let sum = 0;
        for (let at = 0; at < width; at++) sum += (point[at] - rows[row + at]) ** 2;
        distances[next++] = sum;
      }
    }
    return distances;
  },
};

/** Compares the operand at address 0 with each row from `start` to `end`, and writes the results from `out` on. */
type RowLoop = (start: number, end: number, rowBytes: number, out: number, ...settings: number[]) => void;

interface SimdExports {
  readonly memory: WebAssembly.Memory;
  readonly estimates2: RowLoop;
  readonly estimates4: RowLoop;
  readonly distances: RowLoop;
}

/** The module's memory holds the operand, the results, and then as many rows as fit. */
const RESULTS_AT = 32 * 1024;
const ROWS_AT = 64 * 1024;
/** Entries are read once, so few are copied in at a time, and are still in the processor's cache when read. */
const ENTRY_BYTES_AT_ONCE = 32 * 1024;

/** The same loops in WebAssembly with SIMD, whose source is scripts/vector-kernels.ts. */
class SimdKernels implements Kernels {
  readonly productsPerStep = 1536;
  readonly #exports: SimdExports;
  readonly #memory: Uint8Array<ArrayBuffer>;

  constructor(module: WebAssembly.Module) {
    this.#exports = new WebAssembly.Instance(module).exports as unknown as SimdExports;
    this.#memory = new Uint8Array(this.#exports.memory.buffer);
    ledger.setAside(this.#memory.length);
  }

  estimate(entries: Uint8Array, probe: Probe): ArrayBuffer {
    const { middle, unit, squaredLength, base, perLength, perProduct, perError } = probe;
    const loop = probe.bits === 2 ? this.#exports.estimates2 : this.#exports.estimates4;
    const memory = this.#memory;
    const entryBytes = entryBytesOf(probe);
    const results = new Uint8Array((8 * entries.length) / entryBytes);
    const atOnce = Math.floor(ENTRY_BYTES_AT_ONCE / entryBytes);
    memory.set(bytesOf(telescoped(probe)));
    for (let first = 0; first * entryBytes < entries.length; first += atOnce) {
      const rows = entries.subarray(first * entryBytes, (first + atOnce) * entryBytes);
      memory.set(rows, ROWS_AT);
      loop(
        ROWS_AT,
        ROWS_AT + rows.length,
        entryBytes,
        RESULTS_AT,
        middle,
        unit,
        squaredLength,
        base,
        perLength,
        perProduct,
        perError,
      );
      results.set(memory.subarray(RESULTS_AT, RESULTS_AT + (8 * rows.length) / entryBytes), 8 * first);
    }
    return results.buffer;
  }

  squaredDistances(points: readonly Float32Array[], rows: Float32Array): Float32Array {
    const memory = this.#memory;
    const { length: width, byteLength: rowBytes } = points[0];
    const rowCount = rows.length / width;
    const atOnce = Math.floor((memory.length - ROWS_AT) / rowBytes);
    const distances = new Float32Array(points.length * rowCount);
    for (let first = 0; first < rowCount; first += atOnce) {
      const count = Math.min(atOnce, rowCount - first);
      const written = new Float32Array(memory.buffer, RESULTS_AT, count);
      memory.set(bytesOf(rows.subarray(first * width, (first + count) * width)), ROWS_AT);
      for (const [index, point] of points.entries()) {
        memory.set(bytesOf(point));
        this.#exports.distances(ROWS_AT, ROWS_AT + count * rowBytes, rowBytes, RESULTS_AT);
        distances.set(written, index * rowCount + first);
      }
    }
    return distances;
  }
}

/**
 * Saves masking every field of a lane but the first. A lane that is only shifted down to a field still holds those
 * above it: with two bits, field 6 reads as c₆ + 4c₇. So each multiplier takes back what the one before gave its field:
 * q₆ (c₆ + 4c₇) + (q₇ − 4q₆) c₇.
 */
function telescoped({ bits, integers }: Probe): Int16Array {
  const multipliers = integers.slice();
  const block = (LANES * 16) / bits;
  for (let start = 0; start < integers.length; start += block) {
    for (let at = start + 2 * LANES; at < start + block; at++) multipliers[at] -= integers[at - LANES] << bits;
  }
  return multipliers;
}

/**
 * A Worker may compile WebAssembly only while it starts, so this cannot wait for the first search. Importing a .wasm
 * file instead would ask something of every bundler that packs this code. Null where compiling is forbidden.
 */
const simdModule = compile();

function compile(): WebAssembly.Module | null {
  try {
    // The Workers' types leave out the constructor.
    const Module = WebAssembly.Module as unknown as new (bytes: Uint8Array) => WebAssembly.Module;
    return new Module(Uint8Array.from(atob(SIMD_MODULE), (char) => char.charCodeAt(0)));
  } catch {
    return null;
  }
}

let fastest: Kernels | undefined;

export function kernels(): Kernels {
  fastest ??= simdModule === null ? PLAIN_KERNELS : new SimdKernels(simdModule);
  return fastest;
}
