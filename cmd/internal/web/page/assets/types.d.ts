// These types are those of cmd/internal/web/view.go and session.go, where their fields are explained.

export type Form = Record<string, string>;

export interface View {
  controls?: Control[];
  failure?: Question;
  questions?: Question[];
  offer?: Question;
  guesses?: Question[];
  summary?: string;
  reading?: string;
  parts?: number;
  headline?: string;
  result?: string;
  command?: string;
  tooLarge?: boolean;
  hasFittedModel?: boolean;
  model?: Form;
  settings?: Form;
}

export interface Control {
  key: string;
  kind: "menu" | "countries" | "line" | "date" | "slider" | "editor" | "checks" | "file";
  label: string;
  help?: string;
  fold?: string;
  options?: { value: string; label: string }[];
  default?: string;
  range?: { min: number; max: number; step: number };
  isHalf?: boolean;
  resets?: string[];
}

export interface Question {
  title?: string;
  text: string;
  answers?: Answer[];
  line?: number;
}

export interface Answer {
  condition?: string;
  label: string;
  changes?: Form;
  control?: string;
}

export interface Call {
  step: "open" | "attach" | "read" | "part" | "answer" | "controls" | "what-if" | "save" | "model" | "load";
  form?: Form;
  name?: string;
  series?: number;
}

/** What a session gives for a call. */
export interface Reply {
  view: View;
  bytes: Uint8Array<ArrayBuffer>;
}

/** A message to a worker. The first has the program, and each later one a call. */
export type Order = { program: WebAssembly.Module } | { call: Call; data: Blob | undefined };

/** A message from a worker. Each call ends in a reply or an error. */
export type Notice = { reply: Reply } | { error: string } | { done: number; total: number; items: string };
