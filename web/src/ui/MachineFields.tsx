import type { VNode } from "preact";
import { useId } from "preact/hooks";
import type { MachineFacts } from "#engine";
import { machines, useMachineFacts } from "../engine/machines";
import type { MachineChoice } from "../project/machines";
import { MachineSettings } from "./MachineSettings";
import { NumberInput } from "./NumberInput";
import "./fields.css";

interface Props {
  choice: MachineChoice;
  onChange: (choice: MachineChoice) => void;
  /** What it is called to choose no machine, such as "Find from the disk". Else one is required. */
  unset?: string;
  /** Leaves out Memory and Processor. */
  onlySettings?: boolean;
  /** Which machines are offered, if not all. */
  offers?: (facts: MachineFacts) => boolean;
  /** Lets the user define symbols that are no settings, for a source. */
  takesSymbols?: boolean;
}

/** Machine, Memory, Processor and the machine's settings. Another machine starts with its own. */
export function MachineFields(props: Props): VNode {
  const { choice, onChange, unset, onlySettings, offers, takesSymbols } = props;
  const id = useId();
  const all = machines().value.filter((facts) => offers?.(facts) ?? true);
  const facts = useMachineFacts(choice);
  const isUnlisted = choice.target !== undefined && !all.some(({ name }) => name === choice.target);
  const usualMemory = unset === undefined ? facts?.defaultMemory : undefined;
  return (
    <div class="stack">
      <div class="field">
        <label for={`${id}-target`}>Machine</label>
        <select
          id={`${id}-target`}
          class="fields-machine"
          value={choice.target ?? ""}
          onChange={({ currentTarget: { value } }) => onChange(value ? { target: value } : {})}
        >
          {(unset !== undefined || !choice.target) && (
            <option value="">{unset ?? "Choose one"}</option>
          )}
          {isUnlisted && <option value={choice.target}>{choice.target}</option>}
          {all.map(({ name, description }) => (
            <option key={name} value={name}>
              {name}: {description}
            </option>
          ))}
        </select>
        {facts && <small class="fields-about">{facts.description}</small>}
      </div>
      {!onlySettings && (
        <div class="fields-pair">
          <div class="field">
            <label for={`${id}-memory`}>Memory</label>
            <NumberInput
              key={choice.target}
              id={`${id}-memory`}
              text={kilobytes(choice.memory ?? usualMemory)}
              unit="K"
              placeholder={unset && "Automatic"}
              describedBy={facts && `${id}-sizes`}
              onChange={(memory) => onChange({ ...choice, memory })}
            />
            {facts && (
              <small id={`${id}-sizes`} class="fields-about">
                {facts.leastMemory}K to {facts.mostMemory}K
              </small>
            )}
          </div>
          <div class="field">
            <label for={`${id}-processor`}>Processor</label>
            <select
              id={`${id}-processor`}
              value={
                choice.isZ80 === undefined
                  ? (facts?.processor ?? "")
                  : choice.isZ80
                    ? "Z80"
                    : "8080"
              }
              disabled={facts?.isCpm86 && choice.isZ80 === undefined}
              onChange={({ currentTarget: { value } }) => {
                const isOwn = value === (facts?.processor ?? "");
                onChange({ ...choice, isZ80: isOwn ? undefined : value === "Z80" });
              }}
            >
              {!facts && <option value="">Automatic</option>}
              {facts?.isCpm86 && <option value="8086">8086</option>}
              <option value="8080">8080</option>
              <option value="Z80">Z80</option>
            </select>
          </div>
        </div>
      )}
      {facts && (
        <MachineSettings
          facts={facts}
          defines={choice.defines ?? []}
          takesSymbols={takesSymbols ?? false}
          onChange={(defines) =>
            onChange({ ...choice, defines: defines.length > 0 ? defines : undefined })
          }
        />
      )}
    </div>
  );
}

function kilobytes(size: number | undefined): string {
  return size === undefined ? "" : `${size}K`;
}
