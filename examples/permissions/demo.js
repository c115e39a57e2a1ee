import { createLocalClient } from "durable-gql/local";
import { addMember, addResource, check, grant, list, read, revoke, save, setUp, update } from "./permissions.js";

const db = createLocalClient({ graph: "Drive", exact: true });
await setUp(db, "Drive");

await addMember(db, "ada", "engineers");
await addMember(db, "engineers", "staff");
await addMember(db, "bo", "staff");
await addResource(db, "company");
await addResource(db, "designs", "company");
await addResource(db, "engine.md", "designs");
await grant(db, "staff", "viewer", "company");
await grant(db, "engineers", "editor", "designs");

console.log("ada may edit engine.md:", await check(db, "ada", "edit", "engine.md"));
console.log("bo may edit engine.md:", await check(db, "bo", "edit", "engine.md"));
console.log("bo may view:", await list(db, "bo", "view"));

const draft = await read(db, "ada", "engine.md");
await save(db, "ada", { ...draft, title: "A new engine" });
await save(db, "ada", { ...draft, title: "From a stale tab" }).catch((error) => console.log(error.assertion));

const exclaim = (properties) => ({ ...properties, title: `${properties.title}!` });
await Promise.all([update(db, "ada", "engine.md", exclaim), update(db, "ada", "engine.md", exclaim)]);

const { title, version, created } = await read(db, "bo", "engine.md");
console.log({ title, version, created: created.type });

await revoke(db, "engineers", "designs");
await update(db, "ada", "engine.md", exclaim).catch((error) => console.log(error.assertion));
