// Questions and reports that stop the user until they are answered.

import { type ComponentChildren, render } from "preact";
import type { Message } from "#engine";
import { Messages } from "./Messages";

interface Options {
  /** What the button that agrees says. Without it, there is only Close. */
  action?: string;
  isDangerous?: boolean;
}

/** Returns the form's fields if the user agrees. */
export async function ask(
  title: string,
  body: ComponentChildren,
  { action, isDangerous }: Options,
): Promise<FormData | undefined> {
  const dialog = document.body.appendChild(document.createElement("dialog"));
  dialog.ariaLabel = title;
  let fields: FormData | undefined;
  const agree = (event: Event): void => {
    event.preventDefault();
    fields = new FormData(event.target as HTMLFormElement);
    dialog.close();
  };
  render(
    <form onSubmit={agree}>
      <h2>{title}</h2>
      {body}
      <div class="row end">
        <button type="button" class="button" onClick={() => dialog.close()}>
          {action ? "Cancel" : "Close"}
        </button>
        {action && <button class={`button ${isDangerous ? "danger" : "primary"}`}>{action}</button>}
      </div>
    </form>,
    dialog,
  );
  dialog.showModal();
  await new Promise((resolve) => (dialog.onclose = resolve));
  render(null, dialog);
  dialog.remove();
  return fields;
}

/** For what cannot be undone. */
export async function confirm(title: string, text: string, action: string): Promise<boolean> {
  return (await ask(title, <p>{text}</p>, { action, isDangerous: true })) !== undefined;
}

export async function askForText(
  title: string,
  label: string,
  initial: string,
  action: string,
): Promise<string | undefined> {
  const field = (
    <label class="field">
      {label}
      <input name="text" defaultValue={initial} required autocomplete="off" spellcheck={false} />
    </label>
  );
  const text = (await ask(title, field, { action }))?.get("text");
  return typeof text === "string" ? text.trim() : undefined;
}

export async function tell(title: string, messages: readonly Message[]): Promise<void> {
  await ask(title, <Messages messages={messages} />, {});
}
