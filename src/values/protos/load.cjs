// The library builds its own descriptors as it loads, which a graph with no protocol buffers should not wait for.
// The engine is synchronous, and only `require` loads a module both late and synchronously.
let library;

exports.protobuf = () => {
  library ??= require("./library.ts");
  return library;
};
