import type { Client } from "../client/index.ts";
import { GqlError } from "../common/errors.ts";
import { DEFAULT_LIMITS, type Limits } from "../common/limits.ts";
import type { ColumnReport } from "../transfer/csv/reading.ts";
import { warningsOf } from "../transfer/losses.ts";
import { choiceOf, type Options } from "../transfer/options.ts";
import { check } from "./check.ts";
import { asFailure } from "./failure.ts";
import { checkOptions, detectFormat, type Format, openSource } from "./formats/index.ts";
import { openNdjson } from "./formats/ndjson.ts";
import { type Bytes, Input } from "./input.ts";
import { DEFAULT_PART_SIZE, type PartSize, partsOf } from "./parts.ts";
import type { SharedHeader, Source } from "./source.ts";
import { StoredNodes } from "./stored-nodes.ts";
import { type Group, Summary } from "./summary.ts";
import { isTooLarge, Upload } from "./upload.ts";

export { LoadFailure } from "./failure.ts";
export { FORMATS, type Format } from "./formats/index.ts";
export type { Bytes } from "./input.ts";
export { DEFAULT_PART_SIZE } from "./parts.ts";
export type { SharedHeader } from "./source.ts";

/** The service has the last word on these, and may allow more than by default. Here they only guard memory. */
const LOCAL_LIMITS: Limits = {
  ...DEFAULT_LIMITS,
  importLineBytes: 64e6,
  nesting: 500,
  parameterValues: Number.POSITIVE_INFINITY,
  propertyNames: 65_536,
};

export interface Progress {
  readonly phase: "reading" | "checking" | "sending";
  /** Of this phase, from 0 to 1. */
  readonly share: number;
}

export interface LoadRequest {
  readonly client: Client;
  readonly graph: string;
  readonly bytes: Bytes;
  /** The file's name, if it has one. It gives a missing label, and helps to tell the format. */
  readonly name?: string;
  readonly format?: Format;
  /** As the import route takes them, `mode` included. */
  readonly options: Options;
  /** From the report on the file before. */
  readonly sharedHeader?: SharedHeader;
  readonly partSize?: PartSize;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Report {
  readonly description: string;
  readonly warnings: readonly string[];
  readonly columns?: readonly ColumnReport[];
  readonly sharedHeader?: SharedHeader;
  /** The label, if it came from the file's name. */
  readonly namedLabel?: string;
}

export interface Preview extends Report {
  readonly groups: readonly Group[];
}

export interface Outcome extends Report {
  /** The replies' counts, added up. */
  readonly stats: Readonly<Record<string, number>>;
}

/**
 * Loads one file of any format that is known. It is read here first, to settle how; then it goes to the service in
 * parts. Before the first of several parts is sent, the whole file is checked for what would stop a later one.
 */
export class Loader {
  readonly #request: LoadRequest;
  readonly #stored: StoredNodes;
  readonly #warnings = new Set<string>();
  #phase: Progress["phase"] = "reading";

  constructor(request: LoadRequest) {
    this.#request = request;
    this.#stored = new StoredNodes(request.client, request.graph);
  }

  /** Reads only the file's start, and refuses options that do not suit its format. */
  async format(): Promise<Format> {
    try {
      return await this.#format(await this.#input());
    } catch (error) {
      throw asFailure(error);
    }
  }

  /** What `load` would send. It changes nothing. */
  async preview(): Promise<Preview> {
    try {
      const source = await this.#source();
      const summary = new Summary();
      for await (const batch of source.elements()) for (const { record } of batch) summary.add(record);
      this.#phase = "checking";
      // Only a warning, since a file that is loaded before this one may bring the nodes.
      await check(source, this.#request.options, this.#stored).catch((error) => {
        if (!(error instanceof GqlError)) throw error;
        const place = `${source.place} ${error.place?.line}`;
        this.#warnings.add(`As the graph is now, ${place} would be refused. ${error.message}. ${error.hint}`);
      });
      return { ...this.#report(source), groups: summary.groups };
    } catch (error) {
      throw asFailure(error);
    }
  }

  async load(): Promise<Outcome> {
    const { client, graph, options } = this.#request;
    const source = await this.#source().catch((error) => Promise.reject(asFailure(error)));
    const upload = new Upload(client, graph, source, options);
    try {
      await this.#send(source, upload);
    } catch (error) {
      throw asFailure(error, { source, upload });
    }
    for (const warning of [...upload.warnings, ...warningsOf(upload.losses, source.place)]) this.#warnings.add(warning);
    return { ...this.#report(source), stats: upload.stats };
  }

  async #send(source: Source, upload: Upload): Promise<void> {
    const { options, partSize = DEFAULT_PART_SIZE, onProgress } = this.#request;
    let total: number | undefined;
    let mostRows = partSize.rows;
    for await (const { entries, isLast } of partsOf(source.entries(), partSize)) {
      let start = 0;
      do {
        const piece = entries.slice(start, start + mostRows);
        if (total === undefined && (!isLast || piece.length < entries.length)) {
          this.#phase = "checking";
          total = await check(source, options, this.#stored);
        }
        this.#phase = "sending";
        onProgress?.({ phase: "sending", share: upload.sent / (total ?? 1) });
        try {
          await upload.send(piece);
          start += piece.length;
        } catch (error) {
          if (!isTooLarge(error) || piece.length <= 1) throw error;
          mostRows = Math.ceil(piece.length / 2);
        }
      } while (start < entries.length);
    }
  }

  #input(): Promise<Input> {
    return Input.open(this.#request.bytes, (share) => {
      if (this.#phase !== "sending") this.#request.onProgress?.({ phase: this.#phase, share });
    });
  }

  async #format(input: Input): Promise<Format> {
    const { name = "", options } = this.#request;
    choiceOf(options, "missingNodes", ["create", "skip"]);
    const format = this.#request.format ?? (await detectFormat(input, name, options.get("charset")));
    checkOptions(format, options);
    return format;
  }

  async #source(): Promise<Source> {
    const { name, options, sharedHeader } = this.#request;
    const input = await this.#input();
    return openSource(await this.#format(input), {
      input,
      name,
      options,
      sharedHeader,
      warnings: this.#warnings,
      limits: LOCAL_LIMITS,
      defaultLabel: name && labelFrom(name),
      hasNode: async (id) => (await this.#stored.among([id])).has(id),
    });
  }

  #report({ description, columns, sharedHeader, namedLabel }: Source): Report {
    return { description, columns, sharedHeader, namedLabel, warnings: [...this.#warnings] };
  }
}

/** The elements of an export. */
export async function ndjsonSource(bytes: Bytes): Promise<Source> {
  const input = await Input.open(bytes, () => {});
  return openNdjson({ input, options: new Map(), warnings: new Set(), limits: LOCAL_LIMITS, hasNode: () => false });
}

/** `film-links.csv.gz` gives `film_links`, which a query can name without quotes. */
function labelFrom(fileName: string): string | undefined {
  const stem = fileName.replace(/\.gz$/i, "").replace(/(?<=.)(?:\.(?:snappy|zstd|gz))?\.\w+$/, "");
  return stem
    .normalize()
    .match(/[\p{L}\p{M}\p{N}]+/gu)
    ?.join("_");
}
