import { importBeside } from "../lib/ldbc/import.ts";
import { openLadybug } from "../lib/ldbc/ladybug.ts";
import { queriesBeside } from "../lib/ldbc/queries.ts";
import { LdbcWorkload } from "../lib/ldbc/workload.ts";
import type { Table } from "../lib/report.ts";
import { Product } from "../lib/servers.ts";
import type { Settings } from "../lib/settings.ts";

const WARM_UP_PASSES = 10;

/** LDBC's social network at several scales, beside Ladybug on one thread: the import, and then 30 queries. */
export async function ldbcSuite(folder: string, { checkout, scales }: Settings): Promise<Table[]> {
  const workload = await LdbcWorkload.open(folder);
  const tables = [];
  for (const scale of scales) {
    const file = workload.fileAt(scale);
    using ladybug = await openLadybug(folder, file);
    await using product = await Product.start(checkout);
    await warmUp(product, workload);
    const imports = await importBeside(product, "snb", file, ladybug);
    const queries = await queriesBeside({ product, graph: "snb", ladybug, workload, scale });
    for (const table of [...imports, queries]) {
      tables.push({ ...table, title: `LDBC at scale ${scale} beside ${ladybug.engine}: ${table.title}` });
    }
  }
  return tables;
}

/** On a graph of its own, so that neither the first part nor the first query pays for compiling shared code. */
async function warmUp(product: Product, workload: LdbcWorkload): Promise<void> {
  await workload.loadOriginal(product, "original");
  for (let pass = 0; pass < WARM_UP_PASSES; pass++) await workload.runRecorded(product, "original", workload.cases);
  await product.drop("original");
}
