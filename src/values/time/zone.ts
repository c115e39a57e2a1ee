import { runtimeError } from "../../common/errors.ts";
import { ledger } from "../../common/ledger.ts";
import { detached, excerpt } from "../strings.ts";
import { floorDivide, SECOND_MICROS } from "./calendar.ts";

const DAY_SECONDS = 86_400;
const LARGEST_OFFSET = 14 * 3600 + 59 * 60;
/** Over all zones: about 700 years of one. */
const MOST_CACHED_PERIODS = 65_536;
const PERIOD_BYTES = 40;
/** Most of it is what ICU keeps for a formatter. */
const ZONE_BYTES = 32 * 1024;
/** No zone changes its offset and changes it back within this many seconds. */
const STEADY_SECONDS = 4 * DAY_SECONDS;

const FIXED_OFFSET = /^(?:UTC|GMT)?([+-])(\d{1,2})(?::(\d{1,2})|(\d{2}))?$/i;
const FORMATTED_OFFSET = /GMT(?:([+\-−])(\d+)(?::(\d+))?(?::(\d+))?)?$/;

export interface TimeZone {
  /** The IANA name, or null for a fixed offset. */
  readonly name: string | null;
  /** Seconds east of Greenwich at an instant. */
  offsetAt(epochSeconds: number): number;
}

export const UTC: TimeZone = fixedZone(0);

export function fixedZone(offset: number): TimeZone {
  return { name: null, offsetAt: () => offset };
}

class NamedZone implements TimeZone {
  readonly name: string;
  readonly #format: Intl.DateTimeFormat;
  /** The offset at the start of each steady period seen, since a call into ICU takes microseconds. */
  readonly periodOffsets = new Map<number, number>();

  constructor(name: string) {
    this.name = name;
    this.#format = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset", day: "numeric" });
  }

  offsetAt(epochSeconds: number): number {
    const period = Math.floor(epochSeconds / STEADY_SECONDS);
    const offset = this.#periodOffset(period);
    return offset === this.#periodOffset(period + 1) ? offset : this.#lookUp(epochSeconds);
  }

  #periodOffset(period: number): number {
    let offset = this.periodOffsets.get(period);
    if (offset === undefined) {
      if (++cachedPeriods > MOST_CACHED_PERIODS) {
        this.periodOffsets.clear();
        forgetZones();
      }
      offset = this.#lookUp(period * STEADY_SECONDS);
      this.periodOffsets.set(period, offset);
    }
    return offset;
  }

  #lookUp(epochSeconds: number): number {
    const [, sign = "+", hours, minutes, seconds] =
      FORMATTED_OFFSET.exec(this.#format.format(epochSeconds * 1000)) ?? [];
    return offsetSeconds(sign, hours, minutes, seconds);
  }
}

function offsetSeconds(sign: string, hours = "0", minutes = "0", seconds = "0"): number {
  const offset = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === "+" ? offset : 0 - offset;
}

/** By name in lower case, so that there are no more than the few hundred that exist. */
const zones = new Map<string, NamedZone>();
let cachedPeriods = 0;

ledger.track({
  get bytes(): number {
    return zones.size * ZONE_BYTES + cachedPeriods * PERIOD_BYTES;
  },
  shrinkTo: forgetZones,
});

/** A zone that is in use stays valid. */
function forgetZones(): void {
  for (const zone of zones.values()) zone.periodOffsets.clear();
  zones.clear();
  cachedPeriods = 0;
}

/** The zone with an IANA name, or an offset such as `-08`, `+05:30` or `UTC+1`. Null if there is none. */
export function findTimeZone(name: string): TimeZone | null {
  if (name === "UTC" || name === "Z" || name === "z") return UTC;
  const cached = zones.get(name.toLowerCase());
  if (cached !== undefined) return cached;
  const fixed = FIXED_OFFSET.exec(name);
  if (fixed !== null) {
    const minutes = fixed[3] ?? fixed[4] ?? "0";
    const offset = offsetSeconds(fixed[1], fixed[2], minutes);
    return Number(minutes) < 60 && Math.abs(offset) <= LARGEST_OFFSET ? fixedZone(offset) : null;
  }
  const zone = namedZone(detached(name));
  if (zone !== null) zones.set(zone.name.toLowerCase(), zone);
  return zone;
}

function namedZone(name: string): NamedZone | null {
  if (!/^[A-Za-z][\w+\-/]{1,63}$/.test(name)) return null;
  try {
    return new NamedZone(name);
  } catch {
    return null;
  }
}

export function timeZone(name: string): TimeZone {
  const zone = findTimeZone(name);
  if (zone !== null) return zone;
  throw runtimeError(
    `Invalid time zone: "${excerpt(name)}"`,
    "Give an IANA name such as America/Los_Angeles, or an offset such as +05:30.",
  );
}

export function offsetAtMicros(epochMicros: bigint, zone: TimeZone): number {
  return zone.offsetAt(Number(floorDivide(epochMicros, SECOND_MICROS)));
}

/** What the zone's clocks show at an instant. */
export function toCivil(epochMicros: bigint, zone: TimeZone): bigint {
  return zone === UTC ? epochMicros : epochMicros + BigInt(offsetAtMicros(epochMicros, zone) * 1e6);
}

/** When the zone's clocks show a time. A skipped or repeated time is read with the offset before the change. */
export function toInstant(civilMicros: bigint, zone: TimeZone): bigint {
  if (zone === UTC) return civilMicros;
  const seconds = Number(floorDivide(civilMicros, SECOND_MICROS));
  const before = zone.offsetAt(seconds - DAY_SECONDS);
  const after = zone.offsetAt(seconds + DAY_SECONDS);
  const changed = before !== after && zone.offsetAt(seconds - before) !== before;
  const offset = changed && zone.offsetAt(seconds - after) === after ? after : before;
  return civilMicros - BigInt(offset * 1e6);
}
