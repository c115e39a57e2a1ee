export { MARK, parseMark } from "./lines.ts";
export { noProgress, type RestoreProgress, Restorer } from "./restorer.ts";
export { InvalidBackup } from "./shapes.ts";
export { type BackupStep, backupStep } from "./writer.ts";
