import { GqlError } from "../../common/errors.ts";
import { hasRoles } from "../../transfer/csv/header.ts";
import { type Table, tableOf } from "../../transfer/csv/table.ts";
import type { Head } from "../../transfer/lines.ts";
import type { SharedHeader, SourceContext } from "../source.ts";

/** For a file with no rows. An empty table has none either, so its markers or its name must show what it is for. */
export function sharedHeaderIn(
  { names, hasHeader }: Table,
  { defaultLabel = "" }: SourceContext,
): SharedHeader | undefined {
  const label = defaultLabel.replace(/_?headers?_?/i, "");
  const isShared = hasHeader && (hasRoles(names) || label !== defaultLabel);
  return isShared ? { names, defaultLabel: label || undefined } : undefined;
}

/** Applies a header from an earlier file, unless this one starts with a header of that kind itself. */
export async function withSharedHeader(head: Head, context: SourceContext): Promise<SourceContext> {
  const { sharedHeader, options } = context;
  if (sharedHeader === undefined) return context;
  if (await startsWithHeader(head, context)) return { ...context, sharedHeader: undefined };
  const columns = sharedHeader.names.map((name) => `"${name.replaceAll('"', '""')}"`).join(",");
  return { ...context, options: new Map([...options, ["columns", columns]]), defaultLabel: sharedHeader.defaultLabel };
}

async function startsWithHeader(head: Head, context: SourceContext): Promise<boolean> {
  const options = new Map([...context.options, ["header", "true"]]);
  try {
    return sharedHeaderIn(await tableOf(head, { ...context, options, warnings: new Set() }), context) !== undefined;
  } catch (error) {
    if (error instanceof GqlError) return false;
    throw error;
  }
}
