// This module shares the series of a report among workers, since WebAssembly from Go has only one thread.

/** @import { Form } from "#types" */
/** @import { Source } from "#engine" */

import { Engine } from "#engine";

/** Each worker takes a few hundred megabytes, and reads the file itself. */
const mostWorkers = 6;
/** A further worker is worth its start only for so many series. */
const leastSeriesEach = 4;
/** A larger file is left to one worker, so that its copies do not exhaust the memory. */
const mostSharedBytes = 30e6;

/**
 * Analyses each series, and returns the parts for the step "answer". That step makes up for any that are missing.
 * @param {{engine: Engine, file: Source, others: Map<string, Blob>, form: Form, count: number, signal: AbortSignal}} job
 * @param {(done: number) => void} onProgress
 */
export async function makeParts({ engine, file, others, form, count, signal }, onProgress) {
  const isShared = (file.content?.size ?? 0) <= mostSharedBytes;
  const workers = isShared ? Math.min(navigator.hardwareConcurrency || 1, mostWorkers, count / leastSeriesEach) : 1;
  const helpers = Array.from({ length: Math.floor(workers) - 1 }, () => new Engine());
  /** @type {Uint8Array<ArrayBuffer>[]} */
  const parts = [];
  /** @type {Promise<void>[]} */
  const claimed = [];

  /** @param {Engine} worker */
  async function work(worker) {
    await worker.open(file, others);
    await worker.call({ step: "read", form });
    while (claimed.length < count && !signal.aborted) {
      const part = worker.call({ step: "part", form, series: claimed.length }).then(({ bytes }) => {
        parts.push(bytes);
        if (!signal.aborted) onProgress(parts.length);
      });
      claimed.push(part);
      await part;
    }
  }

  const stopHelpers = () => {
    for (const helper of helpers) helper.stop();
  };
  signal.addEventListener("abort", stopHelpers);
  try {
    for (const helper of helpers) work(helper).catch(() => {});
    await work(engine);
    await Promise.allSettled(claimed);
  } finally {
    signal.removeEventListener("abort", stopHelpers);
    stopHelpers();
  }
  return new Blob(parts);
}
