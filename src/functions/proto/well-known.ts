// The messages that stand for SQL's own types, for TO_PROTO and FROM_PROTO.
import { runtimeError } from "../../common/errors.ts";
import { codingSteps } from "../../values/protos/checked.ts";
import type { Field } from "../../values/protos/field.ts";
import type { MessageType } from "../../values/protos/message-type.ts";
import { civilDate, civilTime, floorDivide, SECOND_MICROS, timestampValue } from "../../values/time/calendar.ts";
import { UTC } from "../../values/time/zone.ts";
import { BOOL, BYTES, DATE, FLOAT64, INT64, STRING, TIME, TIMESTAMP, type Type } from "../../values/type.ts";
import type { DateValue, ProtoValue, Timestamp, TimeValue, Value } from "../../values/value.ts";
import type { ResolvedScalar } from "../callable.ts";
import { scalarOnDemand } from "../on-demand.ts";
import { momentFromNumbers } from "../temporal/iso-input.ts";
import { built } from "./fields.ts";

export interface Counterpart {
  readonly message: string;
  readonly type: Type;
  /** The message's fields, which are all of `fieldType`. */
  readonly fields: readonly string[];
  readonly fieldType: Type;
  split(value: never): Value[];
  join(parts: never): Value;
}

function wrapper(name: string, type: Type): Counterpart {
  const message = `google.protobuf.${name}Value`;
  return {
    message,
    type,
    fields: ["value"],
    fieldType: type,
    split: (value) => [value],
    join: ([part]: Value[]) => part,
  };
}

function microsOf(nanos: number): number {
  if (nanos % 1000 !== 0) throw runtimeError("FROM_PROTO cannot keep a time that is finer than a microsecond");
  return nanos / 1000;
}

/** Of several for one type, TO_PROTO takes the first. */
export const COUNTERPARTS: readonly Counterpart[] = [
  ...["Int64", "Int32", "UInt32", "UInt64"].map((name) => wrapper(name, INT64)),
  ...["Double", "Float"].map((name) => wrapper(name, FLOAT64)),
  wrapper("Bool", BOOL),
  wrapper("String", STRING),
  wrapper("Bytes", BYTES),
  {
    message: "google.type.Date",
    type: DATE,
    fields: ["year", "month", "day"],
    fieldType: INT64,
    split({ epochDays }: DateValue) {
      const { year, month, day } = civilDate(epochDays);
      return [year, month, day];
    },
    join: (parts: number[]) => momentFromNumbers("DATE", parts.map(Number), UTC),
  },
  {
    message: "google.type.TimeOfDay",
    type: TIME,
    fields: ["hours", "minutes", "seconds", "nanos"],
    fieldType: INT64,
    split({ microsOfDay }: TimeValue) {
      const { hour, minute, second, micro } = civilTime(microsOfDay);
      return [hour, minute, second, micro * 1000];
    },
    join(parts: number[]) {
      const [hour, minute, second, nanos] = parts.map(Number);
      return momentFromNumbers("TIME", [1970, 1, 1, hour, minute, second, microsOf(nanos)], UTC);
    },
  },
  {
    message: "google.protobuf.Timestamp",
    type: TIMESTAMP,
    fields: ["seconds", "nanos"],
    fieldType: INT64,
    split({ epochMicros }: Timestamp) {
      const seconds = floorDivide(epochMicros, SECOND_MICROS);
      return [Number(seconds), Number(epochMicros - seconds * SECOND_MICROS) * 1000];
    },
    join: ([seconds, nanos]: number[]) => timestampValue(BigInt(seconds) * SECOND_MICROS + BigInt(microsOf(nanos))),
  },
];

function fieldsOf(message: MessageType, { fields }: Counterpart): Field[] {
  return fields.map((key) => message.field(key));
}

export function toProto(counterpart: Counterpart): ResolvedScalar {
  const { message: name } = counterpart;
  return scalarOnDemand("TO_PROTO", name, { kind: "PROTO", name }, ([operand], context) => {
    const message = context.protos.message(name);
    const fields = fieldsOf(message, counterpart);
    return () => {
      const value = operand();
      return value === null ? null : built(context, message, null, fields, counterpart.split(value as never));
    };
  });
}

export function fromProto(counterpart: Counterpart): ResolvedScalar {
  return scalarOnDemand("FROM_PROTO", counterpart.message, counterpart.type, ([operand], { protos, budget }) => {
    const message = protos.message(counterpart.message);
    const fields = fieldsOf(message, counterpart);
    return () => {
      const value = operand() as ProtoValue | null;
      if (value === null) return null;
      budget.step(codingSteps(value));
      const members = message.members(value);
      return counterpart.join(fields.map((field) => field.read(members)) as never);
    };
  });
}
