// This script runs in a worker, after Go's wasm_exec.js. It hands each call to the Go program, in the order of arrival.
// It is no module, because browsers do not start a module as a worker from a page on a disk.

/** @import { Notice, Order } from "#types" */

/** The least time between two notices of progress, in milliseconds. More would only slow the work. */
const progressInterval = 100;

/** What the Go runtime has printed, which it does only as it crashes. */
let lastWords = "";
let lastProgress = 0;
let queue = Promise.resolve();

/** @param {Notice} notice */
function tell(notice) {
  postMessage(notice);
}

fs.writeSync = (_, bytes) => {
  lastWords += new TextDecoder().decode(bytes);
  return bytes.length;
};

globalThis.outbreakProgress = (done, total, items) => {
  if (performance.now() - lastProgress > progressInterval) {
    lastProgress = performance.now();
    tell({ done, total, items });
  }
};

/** @param {Order} order */
async function obey(order) {
  if ("program" in order) {
    const go = new Go();
    go.exit = () => {}; // The call that was under way reports it.
    go.run(await WebAssembly.instantiate(order.program, go.importObject)).catch(fail);
    return;
  }
  const data = order.data && new Uint8Array(await order.data.arrayBuffer());
  const answer = outbreakCall(JSON.stringify(order.call), data);
  if ("error" in answer) throw new Error(answer.error);
  tell({ reply: { view: { ...JSON.parse(answer.view), result: answer.result }, bytes: answer.bytes } });
}

/** @param {unknown} error */
function fail(error) {
  tell({ error: lastWords.split("\n")[0] || String(error) });
}

self.onmessage = (/** @type {MessageEvent<Order>} */ event) => {
  queue = queue.then(() => obey(event.data)).catch(fail);
};
