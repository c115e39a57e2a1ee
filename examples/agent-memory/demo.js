import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { createLocalService } from "durable-gql/local";
import { forget, recall, remember, setUp } from "./memory.js";

/** Stands in for an embedding model, with one dimension for each of three topics. */
function embed(text) {
  const topics = [/drink|coffee|espresso|tea/gi, /travel|train|flight|lives/gi, /work|project|deadline/gi];
  return Float32Array.from(topics, (words) => 0.1 + (text.match(words)?.length ?? 0));
}

const service = createLocalService();
const db = service.client({ tenant: "ada", graph: "memory", exact: true });
await setUp(db, "memory");

const learn = (key, text, about) => remember(db, { key, text, about, embedding: embed(text) });
await learn("drink", "Ada likes tea", ["Ada"]);
await learn("home", "Ada lives in Lisbon", ["Ada", "Lisbon"]);
await learn("deadline", "The deadline of project Falcon is in May", ["Falcon"]);
await learn("client", "Falcon is for a bank in Lisbon", ["Falcon", "Lisbon"]);
await learn("drink", "Ada has given up tea for espresso", ["Ada"]);

const ask = async (text) => console.log(text, "=>", (await recall(db, { text, embedding: embed(text) }, 1))[0]);
await ask("coffee");
await ask("Which bank?");
await forget(db, "home");

const { token } = await db.createToken({ scope: "write", graph: "memory" });
const agent = new Client({ name: "my-agent", version: "1.0.0" });
await agent.connect(
  new StreamableHTTPClientTransport(new URL(`${service.url}/v1/tenants/ada/mcp`), {
    requestInit: { headers: { authorization: `Bearer ${token}` } },
    fetch: service.fetch, // Leave this out to reach a real server.
  }),
);
const { structuredContent } = await agent.callTool({
  name: "read_query",
  arguments: { graph: "memory", query: "MATCH (f:Fact)-[:About]->(:Thing {name: 'Ada'}) RETURN f.text" },
});
console.log("the agent reads:", structuredContent.rows);
await agent.close();
