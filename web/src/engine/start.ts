// The page's side of a worker that has the engine.

import { type Remote, wrap } from "comlink";
import address from "../../engine/pkg/engine_bg.wasm?url";


// Compiled once, and shared by every worker. Not streamed, since that needs a MIME type which some
// static hosts do not send.
const compiled = fetch(address).then(async (response) => {
  if (!response.ok) throw new Error(`the host answered ${response.status} for ${address}`);
  return WebAssembly.compile(await response.arrayBuffer());
});

/** Gives the engine to a new worker whose script calls `serve`, and returns what that offers. */
export async function connect<T>(worker: Worker): Promise<Remote<T>> {
  const module = await compiled;
  await new Promise((resolve, reject) => {
    worker.onmessage = resolve;
    worker.onerror = (event) => reject(new Error(event.message || "a worker did not load"));
    worker.postMessage(module);
  });
  worker.onmessage = null;
  return wrap<T>(worker);
}
