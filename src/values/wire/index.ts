export { exactJson, exactResultJson } from "./exact-json.ts";
export { fromExact, fromExactJson } from "./from-exact.ts";
export { checkJsonSize, parseJsonText, toJson } from "./json-input.ts";
export { MsgpackWriter } from "./msgpack-writer.ts";
export { resultJson } from "./result-json.ts";
export { resultMsgpack, writeJsonMsgpack, writeResultMsgpack } from "./result-msgpack.ts";
