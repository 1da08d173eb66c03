// A worker's side: see start.ts.

import { expose } from "comlink";
import init from "#engine";

/** Waits for the engine, and then offers `functions` to the page. */
export function serve(functions: object): void {
  const start = (event: MessageEvent<WebAssembly.Module>): void => {
    init({ module_or_path: event.data }).then(() => {
      expose(functions);
      postMessage("ready");
    }, reportError);
  };
  addEventListener("message", start, { once: true });
}
