import type { VNode } from "preact";
import { DropZone } from "../ui/DropZone";
import { hasWebSerial } from "./connection";
import { ConnectStep } from "./ConnectStep";
import { DiskStep, takeDisk } from "./DiskStep";
import { NoSerialStep } from "./NoSerialStep";
import { TransferStep } from "./TransferStep";
import { WriterStep } from "./WriterStep";
import "./send.css";

export function SendView(): VNode {
  return (
    <DropZone class="send-view two-columns" onFiles={takeDisk}>
      <div class="stack">
        <DiskStep />
        <WriterStep />
      </div>
      <div class="stack">
        {hasWebSerial ? (
          <>
            <ConnectStep />
            <TransferStep />
          </>
        ) : (
          <NoSerialStep />
        )}
      </div>
    </DropZone>
  );
}
