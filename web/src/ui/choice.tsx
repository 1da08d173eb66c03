import type { ComponentChildren } from "preact";
import { ask } from "./dialog";

/** Asks for one of `options`, which are values with their labels. The first is offered. */
export async function askWhich<const T>(
  title: string,
  options: [value: T, label: ComponentChildren][],
  action: string,
): Promise<T | undefined> {
  const radios = options.map(([, label], at) => (
    <label class="check">
      <input type="radio" name="which" value={at} defaultChecked={at === 0} />
      <span>{label}</span>
    </label>
  ));
  const fields = await ask(title, <div class="stack">{radios}</div>, { action });
  return fields && options[Number(fields.get("which"))]?.[0];
}
