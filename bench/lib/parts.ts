/** How the import command cuts a file by default. */
const MOST_ROWS = 500_000;
const MOST_BYTES = 64e6;

/** Request bodies of whole lines. Each starts with `header`, if there is one. */
export async function* inParts(
  lines: Iterable<string> | AsyncIterable<string>,
  header?: string,
): AsyncGenerator<Buffer> {
  let rows: string[] = [];
  let bytes = 0;
  const cut = (): Buffer => {
    const body = Buffer.from((header === undefined ? rows : [header, ...rows]).join("\n"));
    rows = [];
    bytes = 0;
    return body;
  };
  for await (const line of lines) {
    rows.push(line);
    bytes += Buffer.byteLength(line) + 1;
    if (rows.length >= MOST_ROWS || bytes >= MOST_BYTES) yield cut();
  }
  if (rows.length > 0) yield cut();
}
