// The terminals that a guest may expect.

import * as v from "valibot";
import type { GuestTerminal } from "#engine";

export const TERMINALS: Record<GuestTerminal, string> = {
  ansi: "ANSI",
  adm3a: "ADM-3A",
  vt52: "VT52",
};

export const TerminalKind = v.picklist(["ansi", "adm3a", "vt52"]);
