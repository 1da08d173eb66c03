// Light or dark: the system's choice, until the user makes another.

import { effect } from "@preact/signals";
import * as v from "valibot";
import { setting } from "../project/project";

const theme = setting("theme", v.picklist(["system", "light", "dark"]), "system");

effect(() => {
  document.documentElement.dataset.theme = theme.value;
});

export function switchTheme(): void {
  const other = matchMedia("(prefers-color-scheme: dark)").matches ? "light" : "dark";
  theme.value = theme.value === other ? "system" : other;
}
