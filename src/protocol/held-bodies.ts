import { Tally } from "../common/tally.ts";

/** The bytes of request bodies that wait in this isolate, for the limit `isolateBodyBytes`. */
export const heldBodies = new Tally();

/** A body up to this size is not counted, so that others' large ones never turn an ordinary request away. */
export const SMALL_BODY_BYTES = 64 * 1024;
