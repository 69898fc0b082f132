// This module runs the Go program in workers.

/** @import { Call, Notice, Order, Reply } from "#types" */

import { find } from "#dom";

/**
 * Undoes pack in page.go, in which each character holds seven bits.
 * @param {string} text
 */
function unpack(text) {
  const bytes = new Uint8Array(Math.floor((7 * text.length) / 8));
  for (let i = 0, n = 0, bits = 0, held = 0; i < text.length; i++) {
    bits = (bits << 7) | (text.charCodeAt(i) & 0x7f);
    held += 7;
    if (held >= 8) {
      held -= 8;
      bytes[n++] = bits >> held;
    }
  }
  return bytes;
}

async function compile() {
  const holder = find(document, "#program", HTMLScriptElement);
  const packed = new Blob([unpack(holder.text)]);
  holder.remove();
  const body = packed.stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compileStreaming(new Response(body, { headers: { "Content-Type": "application/wasm" } }));
}

/** The Go program. It is compiled once, and all workers share it. */
export const program = compile();

const source = find(document, "#worker", HTMLTemplateElement).content.textContent ?? "";
const workerAddress = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));

/**
 * A case file, or without content a built-in example.
 * @typedef {{name: string, content?: Blob}} Source
 */

/** An Engine is one worker. It starts when it is needed, and again after it was stopped. */
export class Engine {
  /** @type {Promise<Worker> | undefined} */
  #worker;
  /** @type {{resolve: (reply: Reply) => void, reject: (reason: Error) => void}[]} */
  #waiting = [];
  /** @type {Source | undefined} */
  #opened;
  /** @type {Map<string, Blob>} */
  #attached = new Map();

  /** @type {(done: number, total: number, items: string) => void} */
  onProgress = () => {};

  get isBusy() {
    return this.#waiting.length > 0;
  }

  /** Starts the worker ahead of its first call. */
  start() {
    if (this.#worker) return this.#worker;
    const started = program.then((compiled) => {
      const worker = new Worker(workerAddress);
      worker.onmessage = (event) => this.#worker === started && this.#hear(event.data);
      worker.onerror = (event) => this.#worker === started && this.stop(new Error(event.message || "no worker"));
      worker.postMessage(/** @satisfies {Order} */ ({ program: compiled }));
      return worker;
    });
    this.#worker = started;
    started.catch((error) => this.#worker === started && this.stop(error));
    return started;
  }

  /** @param {Notice} notice */
  #hear(notice) {
    if ("reply" in notice) this.#waiting.shift()?.resolve(notice.reply);
    else if ("error" in notice) this.stop(new Error(notice.error));
    else this.onProgress(notice.done, notice.total, notice.items);
  }

  /**
   * @param {Call} call
   * @param {Blob} [data]
   * @returns {Promise<Reply>}
   */
  call(call, data) {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ resolve, reject });
      const send = (/** @type {Worker} */ worker) => worker.postMessage(/** @satisfies {Order} */ ({ call, data }));
      this.start().then(send, reject);
    });
  }

  /**
   * Gives the worker those files that it does not have.
   * @param {Source} file
   * @param {Map<string, Blob>} others
   */
  async open(file, others) {
    const calls = this.#opened === file ? [] : [this.call({ step: "open", name: file.name }, file.content)];
    for (const [name, content] of others) {
      if (this.#attached.get(name) !== content) calls.push(this.call({ step: "attach", name }, content));
    }
    [this.#opened, this.#attached] = [file, new Map(others)];
    await Promise.all(calls);
  }

  /**
   * Ends the worker, whatever it is doing. The calls that wait for it fail.
   * @param {Error} reason
   */
  stop(reason = new Error("the work was stopped")) {
    this.#worker?.then(
      (worker) => worker.terminate(),
      () => {},
    );
    this.#worker = this.#opened = undefined;
    this.#attached.clear();
    for (const call of this.#waiting.splice(0)) call.reject(reason);
  }
}

/**
 * Makes one call in a worker of its own, so that it neither waits for a long piece of work nor ends with that.
 * @param {Call} call
 * @param {Blob} [data]
 */
export function aside(call, data) {
  const engine = new Engine();
  return engine.call(call, data).finally(() => engine.stop());
}
