// Measures a local Worker's isolate through its inspector. The heap cap counts no array buffers, and this does.
import { once } from "node:events";
import { type LocalServer, WORKER_NAME } from "./local-server.ts";

/** Pass this as a server's `worker` options. */
export const WITH_INSPECTOR = { inspectorPort: 0 };

interface HeapUsage {
  readonly usedSize: number;
  readonly backingStorageSize: number;
}

interface Evaluation {
  readonly result: { readonly objectId: string };
}

/** The bytes that the isolate's heap and array buffers take together, after a full collection. */
export async function liveBytes(server: LocalServer): Promise<number> {
  const inspector = await server.miniflare.getInspectorURL();
  const socket = new WebSocket(`ws://${inspector.host}/core:user:${WORKER_NAME}`);
  const closed = once(socket, "close").then(() => Promise.reject(new Error("The inspector has gone")));
  closed.catch(() => {});
  let lastId = 0;
  let contextId: number | undefined;
  socket.addEventListener("message", ({ data }) => {
    contextId ??= JSON.parse(data).params?.context?.id;
  });
  const call = async (method: string, params = {}): Promise<unknown> => {
    const id = ++lastId;
    const replied = new Promise((resolve, reject) => {
      socket.addEventListener("message", ({ data }) => {
        const reply = JSON.parse(data);
        if (reply.id === id) reply.error ? reject(new Error(reply.error.message)) : resolve(reply.result);
      });
    });
    socket.send(JSON.stringify({ id, method, params }));
    return Promise.race([replied, closed]);
  };
  try {
    await Promise.race([once(socket, "open"), closed]);
    await call("Runtime.enable");
    const { result } = (await call("Runtime.evaluate", { expression: "({})", contextId })) as Evaluation;
    // A search for objects collects at once, whereas `collectGarbage` waits for a request, which makes more garbage.
    // Array buffers are freed in the background after one collection, and surely by the end of the next.
    const collect = (): Promise<unknown> => call("Runtime.queryObjects", { prototypeObjectId: result.objectId });
    const [, , usage] = await Promise.all([collect(), collect(), call("Runtime.getHeapUsage")]);
    const { usedSize, backingStorageSize } = usage as HeapUsage;
    return usedSize + backingStorageSize;
  } finally {
    socket.close();
  }
}
