// The way into this view from the others.

import { showView } from "../ui/view";
import { job } from "./job";
import { chooseDisk } from "./plan";

/** Shows the view with this file of `disks` chosen, unless a transfer is under way. */
export function sendDisk(disk: string): void {
  if (!job.peek()) void chooseDisk(disk);
  showView("send");
}
