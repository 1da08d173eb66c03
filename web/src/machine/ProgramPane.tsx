import type { VNode } from "preact";

export interface Program {
  /** A source, or a COM or CMD file, among `sources`. */
  main: string;
  dialect?: string;
  defines: [string, number][];
}

export function runProgram(program: Program): void {
  console.debug(program.main);
}

export function RunButtons({ program }: { program: Program | undefined }): VNode {
  return <>{program?.main}</>;
}

export function ProgramPane(): VNode {
  return <></>;
}
