// The worker runs the Go program for one job. It follows Go's wasm_exec.js in one script.
"use strict";

/** @param {FromWorker} message */
function tell(message) {
  postMessage(message);
}

/** @param {MessageEvent<ToWorker>} event */
onmessage = async ({ data: { engine, job } }) => {
  /** @type {Held[]} */
  const files = [];
  /** @type {Host} */
  const host = {
    job: JSON.stringify(job),
    read: (index) => new Uint8Array(new FileReaderSync().readAsArrayBuffer(job.files[index].content)),
    progress: (progress) => tell({ progress }),
    write: (role, name, content) => void files.push({ role, name, content: new Blob([content], { type: "application/octet-stream" }) }),
    reply: (json) => tell({ reply: /** @type {Reply} */ (JSON.parse(json)), files }),
  };
  // Go's runtime says on the console why it stops, and its first line has the cause.
  let crash = "";
  console.log = (/** @type {string} */ line) => void (crash ||= line);
  Object.assign(globalThis, { host });
  try {
    const go = new Go();
    await go.run(await WebAssembly.instantiate(engine, go.importObject));
  } catch (error) {
    crash ||= String(error);
  }
  tell({ crash }); // the page is no longer listening if it has had a reply
};
