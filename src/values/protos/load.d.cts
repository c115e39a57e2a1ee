export function protobuf(): typeof import("./library.ts");
