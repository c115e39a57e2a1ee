import { IMPORT_OPTIONS } from "../transfer/options.ts";

const NAMES = [...Object.keys(IMPORT_OPTIONS), "mode"].join("|");
/** Text in quotes is from the user's file, and is passed over. A value leaves the sentence its last full stop or comma. */
const MENTION = new RegExp(
  String.raw`"(?:[^"\\]|\\.)*"|\boption (${NAMES})\b|(?<= )(${NAMES})=(\S+?)(?=[.,]?(?: |$))`,
  "g",
);

/** `missingNodes` is `missing-nodes`. */
export function flagName(option: string): string {
  return option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

/** Rewrites the route's `missingNodes=skip` in a message as `--missing-nodes skip`, ready to paste into a shell. */
export function inCommandSpelling(message: string): string {
  return message.replace(MENTION, (whole, mentioned?: string, option?: string, value = "") => {
    if (mentioned !== undefined) return `option --${flagName(mentioned)}`;
    if (option === undefined) return whole;
    return `--${flagName(option)} ${/^[\w.,:/-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`}`;
  });
}
