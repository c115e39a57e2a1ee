import type { Budget } from "../../common/budget.ts";
import type { ValueTest } from "../../values/number-batch.ts";
import type { Value } from "../../values/value.ts";
import type { FloatBuffer } from "./float-buffer.ts";
import { asciiItems, itemOffsets, itemsAt, pack, unpackCopying, viewOf } from "./msgpack.ts";
import { NumberList, type PackedNumbers, packNumbers } from "./numbers.ts";
import { memoryOf } from "./sizes.ts";
import { type Packed, packText, packValue, unpackText, unpackValue } from "./value-codec.ts";

/**
 * A column of values in the most compact of three encodings. Each can give one value without decoding the rest.
 *
 *   31, 40, 27              numbers:    the base 27, and the bytes 4, 13, 0
 *   "de", "en", "de", "de"  dictionary: the items "de" and "en", and the numbers 0, 1, 0, 0
 *   "user:17", "user:204"   items:      the prefix "user:", and a msgpack array of "17" and "204"
 */
export type PackedVector =
  | readonly [encoding: typeof NUMBERS, length: number, numbers: PackedNumbers]
  | readonly [encoding: typeof ITEMS, length: number, prefix: Packed, items: Uint8Array]
  | readonly [encoding: typeof DICTIONARY, length: number, codes: PackedNumbers, distinct: PackedVector];

const NUMBERS = 0;
const ITEMS = 1;
const DICTIONARY = 2;

/** Fewer strings than this are stored as they are. */
const FEW_STRINGS = 16;
/** A dictionary is given up as soon as over half of the strings seen are different, and more than this. */
const SMALL_DICTIONARY = 64;
const SHORTEST_PREFIX = 4;

/** What a page needs of whoever reads its packed values. */
export interface Reading {
  readonly budget: Budget;
  /** Whether a page has been read enough, piece by piece, that keeping all of it decoded will pay. */
  shouldUnpack(read: number, whole: number): boolean;
}

/** The page whose memory grows when a vector keeps what it has decoded. */
export interface Owner {
  grow(bytes: number): void;
}

export interface Vector {
  at(index: number, reading: Reading): Value;
  /** Reads a value that is a packed list of floats, without boxing them. Null for any other. */
  floatsAt?(index: number, into: FloatBuffer, reading: Reading): Float64Array | null;
  /** Decoded for the caller, who must not change it. The vector does not keep it. */
  all(): readonly Value[];
  /** The same values, for one pass over most of them. */
  forScan(reading: Reading): Pick<Vector, "at">;
  /** For testing most of the values, by index. One that repeats is tested once. */
  tester(test: ValueTest, reading: Reading): (index: number) => number;
  readonly hasRepeats: boolean;
  /** A vector of some of the values. Nothing of the others stays in it. */
  packedAt(indexes: readonly number[]): PackedVector;
}

/** Looking for what strings have in common is not worth it for values that will soon be packed again. */
export function packVector(values: readonly Value[], { compressesStrings = true } = {}): PackedVector {
  const numbers = packNumbers(values);
  if (numbers !== null) return [NUMBERS, values.length, numbers];
  if (!compressesStrings || values.length < FEW_STRINGS) return packItems(values, "");
  if (!values.every((value) => typeof value === "string")) return packItems(values, "");
  return packDictionary(values) ?? packItems(values, commonPrefix(values));
}

function packItems(values: readonly Value[], prefix: string): PackedVector {
  const packRest = (value: Value): Packed => packText((value as string).slice(prefix.length));
  return [ITEMS, values.length, packText(prefix), pack(values.map(prefix === "" ? packValue : packRest))];
}

function packDictionary(strings: readonly string[]): PackedVector | null {
  const distinct = new Map<string, number>();
  const codes: number[] = [];
  for (const text of strings) {
    let code = distinct.get(text);
    if (code === undefined) {
      code = distinct.size;
      distinct.set(text, code);
      if (code > SMALL_DICTIONARY && 2 * code > codes.length) return null;
    }
    codes.push(code);
  }
  if (2 * distinct.size > strings.length) return null;
  return [DICTIONARY, strings.length, packNumbers(codes) as PackedNumbers, packItems([...distinct.keys()], "")];
}

function commonPrefix(strings: readonly string[]): string {
  const [first] = strings;
  let length = first.length;
  for (const text of strings) {
    let shared = 0;
    while (shared < length && text.charCodeAt(shared) === first.charCodeAt(shared)) shared++;
    if (shared < SHORTEST_PREFIX) return "";
    length = shared;
  }
  const prefix = first.slice(0, length);
  // Half of a surrogate pair would not survive UTF-8.
  return prefix.isWellFormed() ? prefix : prefix.slice(0, -1);
}

/** With `keepsItems` false, the caller has a place of its own for the values that are read often. */
export function openVector(packed: PackedVector, owner: Owner, keepsItems = true): Vector {
  switch (packed[0]) {
    case NUMBERS:
      return new NumberVector(packed[2], packed[1]);
    case ITEMS:
      return new ItemVector(packed[3], packed[1], unpackText(packed[2]), owner, keepsItems);
    case DICTIONARY:
      return new DictionaryVector(packed[2], packed[1], openVector(packed[3], owner));
  }
}

class NumberVector extends NumberList implements Vector {
  readonly hasRepeats = false;
  readonly #length: number;

  constructor(numbers: PackedNumbers, length: number) {
    super(numbers);
    this.#length = length;
  }

  override all(): Value[] {
    return super.all(this.#length);
  }

  forScan(): Vector {
    return this;
  }

  tester(test: ValueTest): (index: number) => number {
    return (index) => test(this.at(index));
  }

  packedAt(indexes: readonly number[]): PackedVector {
    return packVector(indexes.map((index) => this.at(index)));
  }
}

class DictionaryVector implements Vector {
  readonly hasRepeats = true;
  readonly #codes: NumberList;
  readonly #length: number;
  readonly #distinct: Vector;

  constructor(codes: PackedNumbers, length: number, distinct: Vector) {
    this.#codes = new NumberList(codes);
    this.#length = length;
    this.#distinct = distinct;
  }

  at(index: number, reading: Reading): Value {
    return this.#distinct.at(this.#codes.integerAt(index), reading);
  }

  all(): Value[] {
    const distinct = this.#distinct.all();
    return this.#codes.all(this.#length).map((code) => distinct[code as number]);
  }

  forScan(reading: Reading): Pick<Vector, "at"> {
    const distinct = this.#distinct.forScan(reading);
    return { at: (index) => distinct.at(this.#codes.integerAt(index), reading) };
  }

  tester(test: ValueTest, reading: Reading): (index: number) => number {
    const known = new Int8Array(this.#length).fill(-1);
    return (index) => {
      const code = this.#codes.integerAt(index);
      if (known[code] < 0) known[code] = test(this.#distinct.at(code, reading));
      return known[code];
    };
  }

  packedAt(indexes: readonly number[]): PackedVector {
    const values = this.all();
    return packVector(indexes.map((index) => values[index]));
  }
}

/** Decodes one item for each read, until it has been read often enough to keep them all. */
class ItemVector implements Vector {
  readonly hasRepeats = false;
  readonly #items: Uint8Array;
  readonly #length: number;
  readonly #prefix: string;
  readonly #owner: Owner;
  readonly #keepsItems: boolean;
  #offsets: number[] | null = null;
  #values: readonly Value[] | null = null;
  #view: DataView | null = null;
  #reads = 0;

  constructor(items: Uint8Array, length: number, prefix: string, owner: Owner, keepsItems: boolean) {
    this.#items = items;
    this.#length = length;
    this.#prefix = prefix;
    this.#owner = owner;
    this.#keepsItems = keepsItems;
  }

  at(index: number, reading: Reading): Value {
    return this.#values === null ? this.#decode(index, reading) : this.#values[index];
  }

  floatsAt(index: number, into: FloatBuffer, reading: Reading): Float64Array | null {
    const offsets = this.#offsets ?? this.#findOffsets(reading);
    this.#view ??= viewOf(this.#items);
    reading.budget.step(1 + ((offsets[index + 1] - offsets[index]) >> 9));
    return into.read(this.#view, offsets[index], offsets[index + 1]);
  }

  all(): readonly Value[] {
    return this.#values ?? unpackCopying<Packed[]>(this.#items).map((item) => this.#valueOf(item));
  }

  forScan(reading: Reading): Pick<Vector, "at"> {
    if (this.#values === null) reading.budget.step(this.#length + (this.#items.length >> 5));
    const values = this.all();
    return { at: (index) => values[index] };
  }

  tester(test: ValueTest, reading: Reading): (index: number) => number {
    const prefix = this.#prefix;
    const textAt = this.#values === null ? asciiItems(this.#items, this.#length) : null;
    reading.budget.step((this.#length >> 3) + (this.#items.length >> 8));
    if (textAt !== null) return (index) => test(prefix + textAt(index));
    const values = this.forScan(reading);
    return (index) => test(values.at(index, reading));
  }

  packedAt(indexes: readonly number[]): PackedVector {
    const offsets = this.#offsets ?? itemOffsets(this.#items, this.#length);
    return [ITEMS, indexes.length, packText(this.#prefix), itemsAt(this.#items, offsets, indexes)];
  }

  #decode(index: number, reading: Reading): Value {
    if (this.#keepsItems && reading.shouldUnpack(++this.#reads, this.#length)) {
      reading.budget.step(this.#length + (this.#items.length >> 5));
      this.#values = this.all();
      this.#owner.grow(this.#values.reduce((bytes: number, value) => bytes + memoryOf(value), 0));
      return this.#values[index];
    }
    const offsets = this.#offsets ?? this.#findOffsets(reading);
    const start = offsets[index];
    const end = offsets[index + 1];
    reading.budget.step(2 + ((end - start) >> 5));
    return this.#valueOf(unpackCopying<Packed>(this.#items, start, end));
  }

  #findOffsets(reading: Reading): number[] {
    reading.budget.step(this.#length >> 3);
    this.#offsets = itemOffsets(this.#items, this.#length);
    this.#owner.grow(this.#length * 8);
    return this.#offsets;
  }

  #valueOf(item: Packed): Value {
    return this.#prefix === "" ? unpackValue(item) : this.#prefix + unpackText(item);
  }
}
