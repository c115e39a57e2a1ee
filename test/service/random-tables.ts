/** Random tables, and the many ways in which programs write them. `random(n)` gives a whole number below n. */

const pick = (random, choices) => choices[random(choices.length)];
const two = (number) => String(number).padStart(2, "0");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** Each kind gives a value's exact form and its text. */
const KINDS = {
  integer(random) {
    const text = pick(random, [`${random(2000) - 500}`, `${random(9)}`, `900719925474099${3 + random(5)}`]);
    return [Number.isSafeInteger(Number(text)) ? Number(text) : { $int64: text }, text];
  },
  fraction(random, { decimal }) {
    const text = `${random(50)}.${pick(random, ["5", "25", "125", "0625"])}`;
    return [Number(text), text.replace(".", decimal)];
  },
  code(random) {
    const text = `${pick(random, ["", "", "0"])}${1000 + random(9000)}`;
    return [text, text];
  },
  text(random) {
    const pieces = ["a", "Zoë", "€", " ", ",", ";", "|", "\t", "\n", '"', "\\", "#", "7", "'"];
    const text = `x${Array.from({ length: random(5) }, () => pick(random, pieces)).join("")}`;
    return [text, text];
  },
  bool: (random) =>
    pick(random, [
      [true, "true"],
      [false, "FALSE"],
    ]),
  date(random, { dates }) {
    const [year, month, day] = [1990 + random(40), 1 + random(12), 1 + random(28)];
    const iso = `${year}-${two(month)}-${two(day)}`;
    const texts = {
      iso,
      DMY: `${day}.${month}.${year}`,
      MDY: `${month}/${day}/${year}`,
      named: `${MONTHS[month - 1]} ${day}, ${year}`,
    };
    return [{ $date: iso }, texts[dates]];
  },
  list(random) {
    const items = Array.from({ length: random(3) }, () => pick(random, ["a", "b, c", 'd"']));
    return [items, JSON.stringify(items)];
  },
};

export function randomDialect(random) {
  const delimiter = pick(random, [",", ";", "\t", "|"]);
  return {
    delimiter,
    padding: pick(random, ["", "", " "]),
    decimal: pick(random, delimiter === "," ? [".", ".", ".", ","] : [".", ","]),
    dates: pick(random, ["iso", "DMY", "MDY", "named"]),
    quoting: pick(random, ["needed", "needed", "all", "text"]),
    escape: pick(random, ['"', '"', "\\"]),
    nullText: pick(random, ["", "", "\\N", "nil"]),
    lineEnd: pick(random, ["\n", "\r\n", "\r"]),
    encoding: pick(random, ["utf-8", "utf-8", "marked", "utf-16", "windows-1252"]),
    hasHeader: random(3) > 0,
    comment: pick(random, ["", "", "# A table\n#\n"]),
  };
}

/** The first columns are given. Each cell is `[exact form, text]`, or null. */
export function randomTable(random, dialect, names, keysOf) {
  const kinds = Array.from({ length: 1 + random(4) }, () => pick(random, Object.keys(KINDS)));
  const rows = Array.from({ length: 1 + random(12) }, (_, at) => [
    ...keysOf(at).map((key) => [key, key]),
    ...kinds.map((kind) => (random(5) === 0 ? null : KINDS[kind](random, dialect))),
  ]);
  // Only a leading zero shows that digits are codes, and it may come in the last row.
  for (const [at, kind] of kinds.entries()) if (kind === "code") rows.at(-1)[names.length + at] = ["00501", "00501"];
  return { names: [...names, ...kinds.map((kind, at) => `${kind}${at}`)], rows };
}

export function written({ names, rows }, dialect) {
  const { delimiter, quoting, escape: mark } = dialect;
  const field = (cell) => {
    if (cell === null) return dialect.nullText;
    const [value, text] = cell;
    const isNeeded = text.includes(delimiter) || /["\n\\]|\s$/.test(text);
    if (!isNeeded && quoting !== "all" && !(quoting === "text" && typeof value === "string")) return text;
    return `"${text.replace(mark === '"' ? /"/g : /["\\]/g, (found) => mark + found)}"`;
  };
  const all = dialect.hasHeader ? [names.map((name) => [name, name]), ...rows] : rows;
  const lines = all.map((cells) => `${cells.map(field).join(delimiter + dialect.padding)}\n`);
  const text = (dialect.comment + lines.join("")).replaceAll("\n", dialect.lineEnd);
  if (dialect.encoding === "utf-16") return Buffer.from(`\ufeff${text}`, "utf16le");
  if (dialect.encoding === "windows-1252") return Buffer.from(text.replaceAll("€", "\x80"), "latin1");
  return Buffer.from(dialect.encoding === "marked" ? `\ufeff${text}` : text);
}

/** The options for what no file shows, and now and then for what it might. */
export function optionsFor({ names, rows }, dialect, random) {
  const sometimes = (option, value) => random(2) === 0 && [option, value];
  return [
    !dialect.hasHeader && ["columns", names.join(",")],
    !dialect.hasHeader && rows.length < 3 && ["delimiter", dialect.delimiter],
    dialect.nullText === "nil" && ["null", "nil"],
    dialect.escape === "\\" && ["escape", "\\"],
    dialect.encoding === "windows-1252" && ["charset", "windows-1252"],
    /^[DM]/.test(dialect.dates) && sometimes("dates", dialect.dates),
    sometimes("decimal", dialect.decimal === "," ? "comma" : "point"),
  ].filter(Boolean);
}
