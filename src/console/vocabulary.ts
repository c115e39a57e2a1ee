export interface ProcedureInfo {
  readonly name: string;
  readonly summary: string;
  /** The names of its arguments. */
  readonly required: readonly string[];
  readonly optional: readonly string[];
  readonly columns: readonly string[];
}

export interface Vocabulary {
  readonly keywords: readonly string[];
  readonly functions: readonly string[];
  readonly procedures: readonly ProcedureInfo[];
}

/** The build fills this in from scripts/lib/vocabulary.ts, so the page knows the language without holding the engine. */
declare const BUILT_VOCABULARY: Vocabulary;

export const VOCABULARY = BUILT_VOCABULARY;
