// How other views lead to this one.

import * as v from "valibot";
import { setting } from "../project/project";
import { showView } from "../ui/view";

/** The file of `disks` that the view shows. */
export const shownDisk = setting("shownDisk", v.string(), "");

export function showDisk(disk: string): void {
  shownDisk.value = disk;
  showView("disks");
}
