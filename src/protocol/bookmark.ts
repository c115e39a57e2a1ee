import type { Version } from "../storage/index.ts";

export const BOOKMARK = /^([0-9a-f]{12})\.(\d{1,15})$/;

export function bookmarkOf({ incarnation, commit }: Version): string {
  return `${incarnation}.${commit}`;
}

/** False for a bookmark of another graph or incarnation, whose age cannot be told. */
export function hasReached(version: Version, bookmark: string): boolean {
  const [, incarnation, commit] = BOOKMARK.exec(bookmark) ?? [];
  return incarnation === version.incarnation && Number(commit) <= version.commit;
}
