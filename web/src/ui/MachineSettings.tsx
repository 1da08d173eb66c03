// A machine's settings, and the other symbols that the user defines.

import { Plus, RotateCcw, X } from "lucide-preact";
import type { VNode } from "preact";
import { useId } from "preact/hooks";
import type { MachineFacts, MachineSetting } from "#engine";
import { Button } from "./Button";
import { ask } from "./dialog";
import { NumberInput, parseWord } from "./NumberInput";

type Define = [name: string, value: number];

/** No target lists it, but advice on a period BIOS often names it. */
const ROOM = "BIOSROOM";

interface Props {
  facts: MachineFacts;
  defines: Define[];
  takesSymbols: boolean;
  onChange: (defines: Define[]) => void;
}

export function MachineSettings({ facts, defines, takesSymbols, onChange }: Props): VNode {
  const id = useId();
  const values = new Map(defines);
  const set = (name: string, value: number | undefined): void => {
    const changed = new Map(values);
    if (value === undefined) changed.delete(name);
    else changed.set(name, value);
    onChange([...changed]);
  };
  const settings = facts.settings.filter(
    ({ name, choices }) => choices.length !== 1 || values.has(name),
  );
  const hasRoom = takesSymbols && !facts.isCpm86;
  const isListed = (name: string): boolean =>
    (hasRoom && name === ROOM) || facts.settings.some((it) => it.name === name);
  const symbols = defines.filter(([name]) => !isListed(name));
  return (
    <>
      <details class="fields-settings">
        <summary id={id}>
          Settings {defines.length > 0 && <span class="badge">{defines.length} changed</span>}
        </summary>
        <div class="fields-list">
          {hasRoom && <Room value={values.get(ROOM)} onChange={(value) => set(ROOM, value)} />}
          {settings.map((setting) => (
            <Setting
              key={`${facts.name} ${setting.name}`}
              setting={setting}
              defined={values.get(setting.name)}
              onChange={(value) => set(setting.name, value)}
            />
          ))}
          {symbols.map(([name, value]) => (
            <div key={name} class="fields-setting is-changed">
              <label for={`${id}-${name}`}>{name}</label>
              <NumberInput
                id={`${id}-${name}`}
                text={spell(value)}
                onChange={(to) => set(name, to)}
              />
              <Button
                icon={X}
                kind="quiet"
                label={`Remove ${name}`}
                onClick={() => {
                  document.getElementById(id)?.focus();
                  set(name, undefined);
                }}
              />
            </div>
          ))}
        </div>
        {takesSymbols && (
          <Button icon={Plus} onClick={() => askForSymbol().then((it) => it && set(...it))}>
            Define a symbol…
          </Button>
        )}
      </details>
      {facts.refusal.map(({ text }) => (
        <small class="fields-refusal" role="alert">
          {text}
        </small>
      ))}
    </>
  );
}

function Room({ value, onChange }: { value?: number; onChange: (value?: number) => void }): VNode {
  const id = useId();
  return (
    <div class={`fields-setting ${value === undefined ? "" : "is-changed"}`}>
      <label for={id}>{ROOM}</label>
      <NumberInput
        id={id}
        text={value === undefined ? "" : spell(value)}
        placeholder="usual"
        describedBy={`${id}-about`}
        onChange={onChange}
      />
      <small id={`${id}-about`} class="fields-about">
        bytes from the BIOS to the top of memory
      </small>
    </div>
  );
}

interface SettingProps {
  setting: MachineSetting;
  defined: number | undefined;
  onChange: (value: number | undefined) => void;
}

function Setting({ setting, defined, onChange }: SettingProps): VNode {
  const id = useId();
  const { name, about, choices } = setting;
  const value = defined ?? setting.default.number;
  const spelled = [setting.value, setting.default, ...choices].find((it) => it.number === value);
  const text = spelled?.text ?? spell(value);
  const describedBy = about ? `${id}-about` : undefined;
  const change = (to?: number): void => onChange(to === setting.default.number ? undefined : to);
  return (
    <div class={`fields-setting ${defined === undefined ? "" : "is-changed"}`}>
      <label for={id}>{name}</label>
      {choices.length > 0 ? (
        <select
          id={id}
          value={value}
          aria-describedby={describedBy}
          onChange={(event) => change(Number(event.currentTarget.value))}
        >
          {choices.map((choice) => (
            <option value={choice.number}>{choice.text}</option>
          ))}
          {!choices.some(({ number }) => number === value) && <option value={value}>{text}</option>}
        </select>
      ) : (
        <NumberInput id={id} text={text} describedBy={describedBy} onChange={change} />
      )}
      {defined !== undefined && (
        <Button
          icon={RotateCcw}
          kind="quiet"
          label={`Reset ${name} to ${setting.default.text}`}
          onClick={() => {
            document.getElementById(id)?.focus();
            change();
          }}
        />
      )}
      {about && (
        <small id={describedBy} class="fields-about">
          {about}
        </small>
      )}
    </div>
  );
}

/** For a value whose meaning is not known. */
function spell(value: number): string {
  return value < 10 ? String(value) : `${value.toString(16).toUpperCase()}H`.replace(/^\D/, "0$&");
}

async function askForSymbol(): Promise<Define | undefined> {
  const require = (isValid: (text: string) => boolean, advice: string) => (event: Event) => {
    const input = event.currentTarget as HTMLInputElement;
    input.setCustomValidity(isValid(input.value.trim()) ? "" : advice);
  };
  const fields = await ask(
    "Define a symbol",
    <>
      <p class="muted">It overrides the symbol of that name in the BIOS and the loader.</p>
      <label class="field">
        Name
        <input
          name="name"
          required
          autocomplete="off"
          onInput={require((text) =>
            /^[a-z?@_][\w?@$]*$/i.test(
              text,
            ), "A name starts with a letter, and has letters and digits.")}
        />
      </label>
      <label class="field">
        Value
        <input
          name="value"
          required
          autocomplete="off"
          onInput={require((text) =>
            parseWord(text) !== undefined, "Type a number up to 65535, such as 16 or 10H.")}
        />
      </label>
    </>,
    { action: "Define" },
  );
  const [name, text] = [fields?.get("name"), fields?.get("value")];
  const value = typeof text === "string" ? parseWord(text) : undefined;
  if (typeof name !== "string" || value === undefined) return undefined;
  // The assemblers take `$` in a name as spacing.
  return [name.trim().replaceAll("$", "").toUpperCase(), value];
}
