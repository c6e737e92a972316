// What the page, its worker and the Go program tell each other. Job and Reply are those of package desk.

type Task = "value" | "movement" | "find" | "explain" | "reconcile" | "verify";

/** The jobs that say which of the held files stay when others are chosen. */
type Gathering = "open" | "add";

/** A file in memory, and what it is for: a desk.Role. */
interface Held {
  role: string;
  name: string;
  content: Blob;
}

interface Job {
  task: Task | Gathering;
  files: Held[];
  fields: Record<string, string>;
  passwords: string[];
}

/** An element, or text if it has no tag: a view.Node. */
interface ViewNode {
  tag?: string;
  attributes?: Record<string, string>;
  text?: string;
  children?: ViewNode[];
}

interface Reply {
  locked: string;
  stay: number[] | null;
  into: Task;
  view: ViewNode[];
  status: string;
  focus: string;
  keep: boolean;
}

interface ToWorker {
  engine: WebAssembly.Module;
  job: Job;
}

interface Answer {
  reply: Reply;
  files: Held[];
}

type FromWorker = { progress: number } | { crash: string } | Answer;

/** What the Go program finds in the global "host". */
interface Host {
  job: string;
  read(index: number): Uint8Array;
  progress(part: number): void;
  write(role: string, name: string, content: Uint8Array): void;
  reply(json: string): void;
}

/** From Go's wasm_exec.js. */
declare class Go {
  importObject: WebAssembly.Imports;
  run(instance: WebAssembly.Instance): Promise<void>;
}

/** TypeScript 4 does not know it. */
declare var DecompressionStream: { new (format: "gzip"): ReadableWritablePair<Uint8Array, Uint8Array> };
