// Whatever is thrown, as messages for the user.

import type { Failure, Message } from "#engine";

export function isFailure(thrown: unknown): thrown is Failure {
  return typeof thrown === "object" && thrown !== null && "messages" in thrown;
}

/** A message that has no place in a source. */
export function message(severity: Message["severity"], text: string, ...notes: string[]): Message {
  return { severity, code: undefined, text, places: [], notes, drawn: "" };
}

export function messagesOf(thrown: unknown): Message[] {
  if (isFailure(thrown)) return thrown.messages;
  return [message("error", thrown instanceof Error ? thrown.message : String(thrown))];
}
