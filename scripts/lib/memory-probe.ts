// Measures a local Worker's isolate through its inspector. The heap cap counts no array buffers, and this does.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { type LocalServer, WORKER_NAME } from "./local-server.ts";

/** Pass this as a server's `worker` options. */
export const WITH_INSPECTOR = { inspectorPort: 0 };

interface HeapUsage {
  readonly usedSize: number;
  readonly backingStorageSize: number;
}

/** The bytes that the isolate's heap and array buffers take together, after a full collection. */
export async function liveBytes(server: LocalServer): Promise<number> {
  const inspector = await server.miniflare.getInspectorURL();
  const socket = new WebSocket(`ws://${inspector.host}/core:user:${WORKER_NAME}`);
  const closed = once(socket, "close").then(() => Promise.reject(new Error("The inspector has gone")));
  closed.catch(() => {});
  let lastId = 0;
  const call = async (method: string): Promise<unknown> => {
    const id = ++lastId;
    const replied = new Promise((resolve, reject) => {
      socket.addEventListener("message", ({ data }) => {
        const reply = JSON.parse(data);
        if (reply.id === id) reply.error ? reject(new Error(reply.error.message)) : resolve(reply.result);
      });
    });
    socket.send(JSON.stringify({ id, method }));
    return Promise.race([replied, closed]);
  };
  try {
    await Promise.race([once(socket, "open"), closed]);
    const collected = call("HeapProfiler.collectGarbage").then(() => true);
    // workerd runs the collection only after some request.
    while (!(await Promise.race([collected, sleep(20)]))) await (await fetch(`${server.url}/health`)).text();
    const { usedSize, backingStorageSize } = (await call("Runtime.getHeapUsage")) as HeapUsage;
    return usedSize + backingStorageSize;
  } finally {
    socket.close();
  }
}
