import { pack, unpackCopying } from "../../codec/msgpack.ts";
import { Page } from "../../pages/page.ts";
import { PostingsPage } from "./postings-page.ts";

/** Postings in order of term and id: the number of a directory, or one small page that the root holds itself. */
export type PostingsFile = number | PostingsPage;

/** A place in that order. */
export interface Bookmark {
  readonly term: string;
  readonly id: number;
}

/** A file to read. A posting in it is outdated if its element's stamp is after `lastStamp`. */
export interface Source {
  readonly lastStamp: number;
  readonly file: PostingsFile;
  /** How many of its first pages a merge has used up and freed. */
  readonly freedPages: number;
}

/** The elements that were indexed after the segment before it, up to `lastStamp`. */
export interface Segment {
  readonly lastStamp: number;
  /** The weights of its elements that are current, and of those that have been changed or deleted since. */
  readonly live: number;
  readonly dead: number;
  readonly file: PostingsFile | null;
  /** While it is being merged, its own file ends before `next`, and the sources hold the rest. */
  readonly merge: { readonly next: Bookmark; readonly sources: readonly Source[] } | null;
}

export interface TextRoot {
  /** The stamp of the latest change. */
  readonly stamp: number;
  /** For each property: how many elements have text in it, and how many words they have together. */
  readonly textCounts: readonly number[];
  readonly wordCounts: readonly number[];
  /** The number of each group's page of documents. */
  readonly groups: ReadonlyMap<number, number>;
  /** Oldest first. */
  readonly segments: readonly Segment[];
  /** The bytes that merges have read beyond what writes had paid for. */
  readonly debt: number;
}

type PackedFile = number | Uint8Array;
type PackedMerge = [term: string, id: number, sources: [lastStamp: number, file: PackedFile, freedPages: number][]];
type PackedSegment = [lastStamp: number, live: number, dead: number, file: PackedFile | null, PackedMerge | null];
type PackedRoot = [number, number[], number[], [group: number, page: number][], PackedSegment[], number];

const GROUP_BYTES = 48;
const FILE_BYTES = 192;

export class TextRootPage extends Page {
  readonly root: TextRoot;

  constructor(root: TextRoot) {
    const files = root.segments.flatMap(sourcesOf).map(({ file }) => (typeof file === "number" ? 0 : file.bytes));
    super(files.reduce((sum, bytes) => sum + FILE_BYTES + bytes, root.groups.size * GROUP_BYTES));
    this.root = root;
  }

  static empty(propertyCount: number): TextRootPage {
    const zeros = new Array<number>(propertyCount).fill(0);
    return new TextRootPage({
      stamp: 0,
      textCounts: zeros,
      wordCounts: zeros,
      groups: new Map(),
      segments: [],
      debt: 0,
    });
  }

  static decode(bytes: Uint8Array | null): TextRootPage {
    if (bytes === null) return TextRootPage.empty(0);
    // Later roots share its small files, and must not keep the whole of these bytes alive.
    const [stamp, textCounts, wordCounts, groups, packed, debt] = unpackCopying<PackedRoot>(bytes);
    const segments = packed.map(unpackSegment);
    return new TextRootPage({ stamp, textCounts, wordCounts, groups: new Map(groups), segments, debt });
  }

  encode(): Uint8Array {
    const { stamp, textCounts, wordCounts, groups, segments, debt } = this.root;
    return pack([stamp, textCounts, wordCounts, [...groups], segments.map(packSegment), debt]);
  }
}

/** Every file that holds some of the segment's postings. */
export function sourcesOf({ lastStamp, file, merge }: Segment): Source[] {
  return [...(file === null ? [] : [{ lastStamp, file, freedPages: 0 }]), ...(merge?.sources ?? [])];
}

function packSegment({ lastStamp, live, dead, file, merge }: Segment): PackedSegment {
  const packedMerge: PackedMerge | null = merge && [
    merge.next.term,
    merge.next.id,
    merge.sources.map((source) => [source.lastStamp, packFile(source.file), source.freedPages]),
  ];
  return [lastStamp, live, dead, file === null ? null : packFile(file), packedMerge];
}

function unpackSegment([lastStamp, live, dead, file, packedMerge]: PackedSegment): Segment {
  const merge = packedMerge && {
    next: { term: packedMerge[0], id: packedMerge[1] },
    sources: packedMerge[2].map(([last, packed, freedPages]) => ({
      lastStamp: last,
      file: unpackFile(packed),
      freedPages,
    })),
  };
  return { lastStamp, live, dead, file: file === null ? null : unpackFile(file), merge };
}

function packFile(file: PostingsFile): PackedFile {
  return typeof file === "number" ? file : (file.packed as Uint8Array);
}

function unpackFile(packed: PackedFile): PostingsFile {
  return typeof packed === "number" ? packed : new PostingsPage(packed);
}
