import { createLocalClient } from "durable-gql/local";
import { affectedBy, buildOrder, cycles, mostCritical, publish, setUp, why } from "./dependencies.js";

const db = createLocalClient({ graph: "Packages", exact: true });
await setUp(db, "Packages");

await publish(db, [
  { name: "shop", needs: ["web", "orm"] },
  { name: "web", needs: ["http", "log"] },
  { name: "orm", needs: ["log"] },
  { name: "http", needs: ["log"] },
  { name: "log", needs: ["config"] },
  { name: "config", needs: ["http"] },
]);

console.log("cycles:", await cycles(db));
console.log("why:", await why(db, "http", "http"));

// Break the cycle.
await publish(db, [{ name: "config", needs: [] }]);

console.log("build:", (await buildOrder(db)).map((stage) => stage.join(" + ")).join(", then "));
console.log("a change to http affects:", await affectedBy(db, "http"));
for (const { name, score } of await mostCritical(db, 2)) console.log("critical:", name, score.toFixed(2));
