import { SPACE_IDS, type SpaceName } from "../keys.ts";
import type { Page } from "./page.ts";

/** A numbered series of pages of one layout. */
export interface Space<P extends Page = Page> {
  readonly id: number;
  /**
   * How it is known that a page exists. `placed`: the catalogue's page map lists it. `allocated`: another page points
   * to it. `unrecorded`: it is of format 1, which did not say, so one that is missing is empty.
   */
  readonly numbering: "placed" | "allocated" | "unrecorded";
  /** Null gives an empty page. */
  readonly decode: (bytes: Uint8Array | null) => P;
  /** The steps that loading costs for each stored byte. */
  readonly stepsPerByte: number;
}

const COPYING = 1 / 64;
export const PARSING = 1 / 16;

export function space<P extends Page>(
  name: SpaceName,
  numbering: Space["numbering"],
  decode: Space<P>["decode"],
  stepsPerByte = COPYING,
): Space<P> {
  return { id: SPACE_IDS[name], numbering, decode, stepsPerByte };
}
