import stringWidth from "string-width";
import type { LabelInfo } from "../../client/index.ts";
import type { Connection } from "../../display/connections.ts";
import { quotedName } from "../../display/values.ts";
import { printable } from "./cells.ts";
import { counted } from "./results.ts";
import type { Screen } from "./table.ts";

/** Each label with its count and properties. Connections go under their edge label, or a node label shown alone. */
export function labelsText(labels: readonly LabelInfo[], connections: readonly Connection[], screen: Screen): string {
  const blocks = labels.map(({ name, kind, count, properties }) => {
    const title = kind === "node" ? `(${labelled(name)})` : `[${labelled(name)}]`;
    const fields = properties.map((property) => printable(`${quotedName(property.name)} ${property.type}`));
    const isShown = ({ source, label, target }: Connection): boolean =>
      kind === "edge" ? label === name : labels.length === 1 && (source === name || target === name);
    const patterns = connections.filter(isShown).map(({ source, label, target, edges, exact }) => {
      const pattern = `(${labelled(source)})-[${labelled(label)}]->(${labelled(target)})`;
      return `${pattern}  ${screen.dim(`${exact ? "" : "about "}${counted(edges, "edge")}`)}`;
    });
    const details = [...wrapped(fields, screen.width - 4), ...patterns].map((line) => `    ${line}\n`);
    return `${title}  ${screen.dim(counted(count, kind))}\n${details.join("")}`;
  });
  return blocks.join("");
}

function labelled(label: string | null): string {
  return label === null ? "" : `:${printable(quotedName(label))}`;
}

/** Joins items with commas, in lines that break between them. */
function wrapped(items: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const [index, item] of items.entries()) {
    const text = index < items.length - 1 ? `${item},` : item;
    const longer = `${lines.at(-1)} ${text}`;
    if (index > 0 && stringWidth(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(text);
  }
  return lines;
}
