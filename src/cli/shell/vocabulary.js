// The package has the words themselves in this file's place, so that the command need not hold the engine.
export { vocabulary } from "../../../scripts/lib/vocabulary.ts";
