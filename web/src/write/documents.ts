// The files that the editor has opened, each with its undo history, and the way of an edit back
// into the project.

import type { EditorState, StateEffect } from "@codemirror/state";
import { computed } from "@preact/signals";
import type { NamedFile } from "#engine";
import { EngineWorker } from "../engine/call";
import { messagesOf } from "../engine/failure";
import { generation, isSameBytes, sources } from "../project/project";
import { whileSaving } from "../project/storage";
import { tell } from "../ui/dialog";

export interface Document {
  name: string;
  /** The file as it came. Each edit is made on this, so that undoing gives its very bytes back. */
  original: Uint8Array;
  /** What the project had when the editor last read or wrote it. */
  stored: Uint8Array;
  isPacked: boolean;
  state: EditorState;
  scroll?: StateEffect<unknown>;
}

// A worker of its own, so that an edit is stored at once however long an assembly takes.
const worker = new EngineWorker();
const opened = computed(() => ({ project: generation.value, byName: new Map<string, Document>() }));
/** Those of the present project. */
const documents = (): Map<string, Document> => opened.peek().byName;
const unsaved = new Set<Document>();
let saving = Promise.resolve();

export function documentOf(name: string): Document | undefined {
  return documents().get(name);
}

export function keepDocument(document: Document): void {
  documents().set(document.name, document);
}

/** Without a new name, it forgets the document. */
export function moveDocument(name: string, newName?: string): void {
  const document = documents().get(name);
  documents().delete(name);
  if (document && newName !== undefined) keepDocument(Object.assign(document, { name: newName }));
}

/** Throws if the file is not text. */
export async function readText(file: NamedFile): Promise<{ text: string; isPacked: boolean }> {
  return worker.call((engine) => engine.readSource(file.name, file.bytes));
}

/** The file's bytes with this text in place of its own. A packed one comes back unpacked. */
export async function withText(file: NamedFile, text: string): Promise<Uint8Array> {
  return worker.call((engine) => engine.editSource(file.name, file.bytes, text));
}

/** Whether nothing but the editor has changed the file. */
export function isInStep(document: Document, file: NamedFile | undefined): boolean {
  const bytes = file?.bytes;
  return !!bytes && (bytes === document.stored || isSameBytes(bytes, document.stored));
}

/** Whether `files` has the text that the document has now. */
export function isCurrentIn(document: Document, files: readonly NamedFile[]): boolean {
  const file = files.find(({ name }) => name === document.name);
  return !unsaved.has(document) && isInStep(document, file);
}

export function save(document: Document): void {
  if (unsaved.has(document)) return;
  unsaved.add(document);
  saving = whileSaving(saving.then(() => store(document)));
}

/** Waits until the project has every edit. */
export async function saved(): Promise<void> {
  await saving;
}

async function store(document: Document): Promise<void> {
  try {
    for (let text; text !== document.state.doc;) {
      text = document.state.doc;
      const { name, original } = document;
      const bytes = await withText({ name, bytes: original }, text.toString());
      const isOpen = documents().get(name) === document && document.original === original;
      if (!isOpen || !isInStep(document, sources.get(name))) return;
      document.stored = bytes;
      sources.put(name, bytes);
    }
  } catch (error) {
    void tell(`The last change to ${document.name} has not been kept`, messagesOf(error));
  } finally {
    unsaved.delete(document);
  }
}
