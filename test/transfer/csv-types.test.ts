import { expect, test } from "vitest";
import { read, readColumn } from "./read.ts";

/** Rows enough to fill the sample that types are inferred from. */
const sample = (cell) => `${"x".repeat(100)},${cell}\n`.repeat(5500);

test.each([
  ["1|-2", "INT64", [1, -2]],
  ["01234|20000", "STRING", ["01234", "20000"]],
  ["+4412|+4413", "STRING", ["+4412", "+4413"]],
  ["9007199254740993|1", "INT64", [{ $int64: "9007199254740993" }, 1]],
  ["99999999999999999999|1", "STRING", ["99999999999999999999", "1"]],
  ["1|2.5", "FLOAT64", [{ $float64: 1 }, 2.5]],
  ["9007199254740993|0.5", "NUMERIC", [{ $numeric: "9007199254740993" }, { $numeric: "0.5" }]],
  ['"1,234.5"|7.5', "FLOAT64", [1234.5, 7.5]],
  ["TRUE|false", "BOOL", [true, false]],
  ['""|', "NULL", ["", undefined]],
  ["NA|3", "INT64", [undefined, 3]],
  ["NA|EU", "STRING", ["NA", "EU"]],
  ["2024-02-01|2024/3/4", "DATE", [{ $date: "2024-02-01" }, { $date: "2024-03-04" }]],
  ["01/02/2024|13/02/2024", "DATE", [{ $date: "2024-02-01" }, { $date: "2024-02-13" }]],
  ['14 Mar 1990|"June 2, 2001"', "DATE", [{ $date: "1990-03-14" }, { $date: "2001-06-02" }]],
  ["NaN|1.5", "FLOAT64", [{ $float64: "NaN" }, 1.5]],
  ["2024-02-30|2024-02-01", "STRING", ["2024-02-30", "2024-02-01"]],
  ["2024-02-01 10:30|", "DATETIME", [{ $datetime: "2024-02-01T10:30:00" }, undefined]],
  ["2024-02-01T10:30:00+01:00|", "TIMESTAMP", [{ $timestamp: "2024-02-01T09:30:00Z" }, undefined]],
  ['"1,234,567"|"12,000"', "INT64", [1234567, 12000]],
  ["1e999|1", "STRING", ["1e999", "1"]],
  ["Apr 1 2020|Sept. 2nd 2019", "DATE", [{ $date: "2020-04-01" }, { $date: "2019-09-02" }]],
  ["01JAN2020|2020-Feb-03", "DATE", [{ $date: "2020-01-01" }, { $date: "2020-02-03" }]],
  ["1/13/2024 12:05 AM", "DATETIME", [{ $datetime: "2024-01-13T00:05:00" }]],
  ["Mon Apr  1 10:00:00 2024", "DATETIME", [{ $datetime: "2024-04-01T10:00:00" }]],
  ['"Mon, 01 Apr 2024 10:00:00 GMT"', "TIMESTAMP", [{ $timestamp: "2024-04-01T10:00:00Z" }]],
  ["Mon Apr 01 10:00:00 +0200 2024", "TIMESTAMP", [{ $timestamp: "2024-04-01T08:00:00Z" }]],
  ["01/Apr/2024:10:00:00 -0100", "TIMESTAMP", [{ $timestamp: "2024-04-01T11:00:00Z" }]],
  ["2024-07-01T10:00[Europe/Oslo]", "TIMESTAMP", [{ $timestamp: "2024-07-01T08:00:00Z" }]],
  ["2024-07-01T10:00:00.250000000Z", "TIMESTAMP", [{ $timestamp: "2024-07-01T10:00:00.25Z" }]],
  ["3:05 pm|12:00:30 PM", "TIME", [{ $time: "15:05:00" }, { $time: "12:00:30" }]],
  ["0000-01-01", "STRING", ["0000-01-01"]],
  ["0001-01-01T00:00:00+01:00", "STRING", ["0001-01-01T00:00:00+01:00"]],
  [`"[""a,b"", null]"|"['it\\'s']"|[]`, "STRING[]", [["a,b", null], ["it's"], []]],
  ['"[1, 2]"|[3]', "INT64[]", [[1, 2], [3]]],
  ['"[1, 2.5]"', "FLOAT64[]", [[{ $float64: 1 }, 2.5]]],
  ['\\N|"\\N"|a', "STRING", [undefined, "\\N", "a"]],
])("a column of %s is %s", async (cells, type, values) => {
  expect(await readColumn(cells.split("|"))).toMatchObject({ type, values });
});

test.each([
  ['"120,340"|"560,781,902"', "STRING", /may be a list or a code. Add decimal=point/],
  ['"7,120,340"|8', "INT64", /read as 7120340.*types=v:STRING/],
  ["10.120.130.140|10.120.130.141", "STRING", /may be a list or a code/],
  ["2.9|2.10", "FLOAT64", /"2.10" on line 3 was read as 2.1/],
  ["12E3|7", "FLOAT64", /read as 12000/],
  ["0.12345678901234567890123", "STRING", /would lose digits. Add types=v:FLOAT64/],
  ["2024-01-01 10:00:00.1234567", "DATETIME", /cut to microseconds/],
  ["13/02/24|14/02/24", "STRING", /no year of four digits.*types=v:DATE\./],
  ["2024-01-01 10:00 CST", "STRING", /no date or time/],
  ["2024-01-01 10:00Z|2024-01-01 10:00", "STRING", /no time zone.*types=v:TIMESTAMP/],
  ["13/01/2024|01/13/2024", "STRING", /"01\/13\/2024" on line 3/],
  ["09:30|17:00", "TIME", /hours and minutes/],
  ["3:45|12:10", "STRING", /may be a duration.*types=v:TIME/],
  ['"[a, b]"', "STRING", /types=v:STRING\[\]/],
  ['"{a,b}"', "STRING", /types=v:STRING\[\]/],
  ['"{""a"":1}"', "STRING", /types=v:JSON/],
  ["a|NULL", "STRING", /null=NULL/],
  ["1|?|2", "STRING", /"\?" on line 3 is not a number/],
])("a column of %s is %s, with a warning", async (cells, type, warning) => {
  expect(await readColumn(cells.split("|"))).toMatchObject({ type, warnings: [expect.stringMatching(warning)] });
});

test.each(["1|2.5", "1.50|2.25", "00123|04567", "1.2.3|1.10.0", "May|June", "2024-01-01|", "a@b.c|d"])(
  "a column of %s gives no warning",
  async (cells) => expect((await readColumn(cells.split("|"))).warnings).toEqual([]),
);

test.each([
  ["types=v:STRING[]", '"[a, b c]"', ["a", "b c"]],
  ["types=v:INT64[]", '"{1,2}"', [1, 2]],
  ["types=v:STRING[]", "a\\;b;c", ["a;b", "c"]],
  ["types=v:STRING[]", "[a];[b]", ["[a]", "[b]"]],
  ["types=v:INT64[]&listDelimiter=,", '"120,340"', [120, 340]],
  ["types=v:DATE&dates=MDY", "1/2/99", { $date: "1999-01-02" }],
  ["types=v:TIME", "3:45", { $time: "03:45:00" }],
  ["decimal=point", '"120,340"', 120340],
  ["null=-", "-", undefined],
  ["null=-", '"-"', "-"],
  ["null=", "\\N", "\\N"],
  ["escape=\\", "a\\,b", "a,b"],
  ["escape=\\", '"c:\\\\d\\e"', "c:\\d\\e"],
  ["quote=none", '"a"', '"a"'],
])("with %s, %s is %j", async (options, cell, value) => {
  expect((await readColumn([cell], `label=T&delimiter=,&${options}`)).values).toEqual([value]);
});

test.each([
  ["a list of digits rescales no other column", "id\tw\tg\n1\t1.125\t1,2", { w: 1.125 }],
  ["millions settle the thousands", "id\tw\tg\n1\t12,000\t1,234,567", { w: 12000 }],
  ["a sure decimal comma rescales", "id\tw\tg\n1\t1.125\t0,5", { w: 1125, g: 0.5 }],
  ["beside a decimal point, a comma makes a list", "id\tw\tg\n1\t0.5\t1,2", { w: 0.5, g: "1,2" }],
  [
    "quoted digits beside bare ones are text",
    'id,w,g\n1,"2.50","2024-01-02"',
    { w: "2.50", g: { $date: "2024-01-02" } },
  ],
  ["an id keeps its spelling", "id,w\n4.20,1", { id: "4.20" }],
])("%s, and a warning says so", async (_, body, properties) => {
  const { elements, warnings } = await read(body, "label=T&id=id");
  expect(elements[0].properties).toMatchObject(properties);
  expect(warnings).not.toEqual([]);
});

test("where every field is quoted, digits are numbers", async () => {
  expect((await read('"id","w"\n"1","2.5"')).elements[0].properties).toEqual({ id: 1, w: 2.5 });
});

test("a column that starts late is typed by its own first values, however the body is cut up", async () => {
  for (const chunkSize of [999, 1e6]) {
    const { elements, columns, warnings } = await read(`name,v\n${sample("")}x,9\nx,2.5\n`, "label=T", { chunkSize });
    expect(elements.slice(-2).map(({ properties }) => properties.v)).toEqual([{ $float64: 9 }, 2.5]);
    expect([elements.length, columns[1].type, warnings]).toEqual([5502, "FLOAT64", []]);
  }
});

test.each([
  ["NA", "7", /read as STRING from its first rows.*types=v:INT64/],
  ["7", '"120,340"', /may or may not have a decimal comma/],
  ["0.5", "0.50", /read as 0.5/],
  ["10:00:00", "10:00:00.1234567", /line 5502 was cut/],
])("after a sample of %s, %s gives a warning", async (first, late, warning) => {
  expect((await read(`name,v\n${sample(first)}x,${late}`)).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ["5", "2.5", "Add types=name:STRING,v:FLOAT64."],
  ["5", "99999999999999999999", "Add types=name:STRING,v:NUMERIC."],
  ["5", "007", "Add types=name:STRING,v:STRING."],
  ["2024-01-01", "2024-01-01 10:00", "Add types=name:STRING,v:DATETIME."],
  ["01/01/2024", "01/02/2024", "Add dates=DMY or dates=MDY."],
])("after a sample of %s, %s is refused with the option that mends it", async (first, late, hint) => {
  const [body, query] = [`name,v\n${sample(first)}x,${late}`, "label=T&types=name:STRING"];
  await expect(read(body, query)).rejects.toMatchObject({ place: { line: 5502 }, hint });
  const mended = await read(body, `${query}&${/\w+=[^ .]+/.exec(hint)[0]}`);
  expect(mended.elements).toHaveLength(5501);
});
