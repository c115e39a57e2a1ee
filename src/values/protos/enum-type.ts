import type { DescEnum } from "@bufbuild/protobuf";
import { runtimeError } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import { excerpt } from "../strings.ts";
import { EnumValue } from "../value.ts";

export class EnumType {
  readonly #descriptor: DescEnum;

  constructor(descriptor: DescEnum) {
    this.#descriptor = descriptor;
  }

  /** By name or by number. A proto3 enum is open: any 32-bit number is a member, perhaps with no name. */
  member(given: string | number | bigint): EnumValue {
    const { typeName, values, value: byNumber, open } = this.#descriptor;
    const number = typeof given === "string" ? values.find(({ name }) => name === given)?.number : Number(given);
    if (number !== undefined && (number | 0) === number && (open || byNumber[number] !== undefined)) {
      // Of several names for one number, the first stands for all.
      return new EnumValue(typeName, number, values.find((value) => value.number === number)?.name ?? null);
    }
    const names = values.map(({ name }) => name);
    const hint = typeof given === "string" ? didYouMean(given, names) : undefined;
    throw runtimeError(`The enum ${typeName} has no value ${excerpt(String(given))}`, hint);
  }
}
