// The page holds the user's files, hands each job to a new worker, and copies the
// reply into the document. Every figure, word and shape of a result comes from Go.
"use strict";

/** @type {Record<Task, string>} */
const doing = { value: "Valuing", movement: "Valuing, with the movement", find: "Searching", explain: "Explaining", reconcile: "Reconciling", verify: "Verifying" };
const useTheProgram = "Use the xlval program, which takes lists of any length.";

/** The files of the valuation on the page, and the passwords that have been typed. They go with the tab. */
let held = /** @type {Held[]} */ ([]);
const passwords = /** @type {string[]} */ ([]);
const isValued = () => held.some((file) => file.role === "index");
/** Aborting it cancels the job in hand. */
let current = new AbortController();

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 */
function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${id}`);
  return element;
}

/** The program stands last in the file, packed with gzip and Base64. */
const engine = new Promise((parsed) => addEventListener("DOMContentLoaded", parsed)).then(async () => {
  const text = atob(byId("engine", HTMLScriptElement).text);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const unpacked = new Response(packed).body?.pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
});
const workerURL = URL.createObjectURL(new Blob([byId("worker", HTMLScriptElement).text], { type: "text/javascript" }));

/**
 * Does a job in a worker of its own. Ending the worker stops the work and frees its memory.
 * @param {Job} job
 * @param {AbortSignal} signal
 * @returns {Promise<Answer>}
 */
async function inWorker(job, signal) {
  const module = await engine.catch((/** @type {Error} */ error) => {
    throw new Error(`This browser cannot run the page, or the page's file is incomplete (${error.message}). It needs a current Edge or Chrome, with WebAssembly allowed.`);
  });
  signal.throwIfAborted();
  const worker = new Worker(workerURL);
  /** @type {Promise<Answer>} */
  const answer = new Promise((resolve, reject) => {
    const crashed = (/** @type {string} */ cause) => reject(new Error(`The work stopped, most likely for want of memory (${cause}). ${useTheProgram}`));
    signal.addEventListener("abort", reject);
    worker.onerror = (event) => crashed(event.message);
    worker.onmessage = (/** @type {MessageEvent<FromWorker>} */ { data }) => {
      if ("progress" in data) byId("progress", HTMLProgressElement).value = data.progress;
      else if ("crash" in data) crashed(data.crash);
      else resolve(data);
    };
  });
  worker.postMessage(/** @type {ToWorker} */ ({ engine: module, job }));
  return answer.finally(() => worker.terminate());
}

/**
 * Asks for a file's password. Closing the dialog cancels the job, and the reverse.
 * @param {string} name
 * @param {boolean} isRetry
 * @returns {Promise<string>}
 */
function askPassword(name, isRetry) {
  const dialog = byId("unlock", HTMLDialogElement), input = byId("password", HTMLInputElement);
  byId("locked", HTMLElement).textContent = isRetry ? `That password does not open ${name}. Capitals matter in it.` : `${name} is encrypted.`;
  const job = current;
  job.signal.addEventListener("abort", () => dialog.close());
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve, reject) => {
    dialog.onclose = () => {
      if (dialog.returnValue === "open") resolve(input.value);
      else reject(job.abort());
      input.value = "";
    };
  });
}

/**
 * Does a job, and again with each password that it turns out to need.
 * @param {Job} job
 * @param {AbortSignal} signal
 */
async function withPasswords(job, signal) {
  let answer = await inWorker(job, signal);
  for (let asked = ""; answer.reply.locked; answer = await inWorker(job, signal)) {
    const isRetry = answer.reply.locked === asked;
    if (isRetry) passwords.shift();
    asked = answer.reply.locked;
    passwords.unshift(await askPassword(asked, isRetry));
  }
  return answer;
}

/**
 * Builds a node of a view. A link that saves gets the file of its name.
 * @param {ViewNode} node
 * @param {Held[]} files
 * @returns {Node}
 */
function build({ tag, attributes = {}, text = "", children = [] }, files, inSVG = false) {
  if (!tag) return document.createTextNode(text);
  inSVG ||= tag === "svg";
  const element = inSVG ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  const saved = files.find((file) => file.name === attributes.download);
  if (saved) element.setAttribute("href", URL.createObjectURL(saved.content));
  for (const child of children) element.append(build(child, files, inSVG));
  return element;
}

/**
 * Replaces the result of a task, or the notice of one that came to nothing.
 * @param {Task | "notice"} task
 * @param {ViewNode[]} view
 * @param {Held[]} files
 */
function show(task, view, files = []) {
  const place = byId(`${task}-result`, HTMLElement);
  for (const link of place.querySelectorAll("a")) URL.revokeObjectURL(link.href);
  place.replaceChildren(...view.map((node) => build(node, files)));
  return place;
}

/** @param {Element | null} element */
function focusOn(element) {
  if (!(element instanceof HTMLElement)) return;
  if (element.tabIndex < 0) element.tabIndex = -1;
  element.focus({ preventScroll: true });
  element.scrollIntoView({ block: "nearest" });
}

/**
 * Returns files with others in place of those in the same roles.
 * @param {Held[]} files
 * @param {Held[]} others
 */
function replacing(files, others) {
  return [...files.filter((file) => !others.some((other) => other.role === file.role)), ...others];
}

/**
 * Refuses files that are too large, and copies the others, so that later jobs see what was valued even if a file is saved again.
 * @param {Held[]} files
 * @returns {Promise<Held[]>}
 */
function admit(files) {
  const most = Number(document.body.dataset.mostMegabytes);
  if (files.reduce((size, file) => size + (file.role === "index" ? 0 : file.content.size), 0) > most * 1e6) {
    throw new Error(`The files come to more than ${most} MB, which is the most that this page takes. ${useTheProgram}`);
  }
  return Promise.all(files.map(async (file) => {
    if (!(file.content instanceof File)) return file;
    const bytes = await file.content.arrayBuffer().catch(() => {
      throw new Error(`${file.name} cannot be read. If it is a folder, choose the files in it.`);
    });
    return { ...file, content: new Blob([bytes]) };
  }));
}

/**
 * Returns the files to value: those just chosen, and the held ones that stay beside them.
 * @param {Gathering} task
 * @param {Held[]} chosen
 * @param {AbortSignal} signal
 */
async function gather(task, chosen, signal) {
  if (held.length === 0) return chosen;
  const files = [...held, ...chosen.map((file) => ({ ...file, role: "chosen" }))];
  const { reply } = await withPasswords({ task, files, fields: {}, passwords }, signal);
  if (!reply.stay) throw new Error(reply.status);
  return [...held, ...chosen].filter((_, i) => reply.stay?.includes(i));
}

/**
 * Holds files, and lists the user's own, each with a button that removes it.
 * @param {Held[]} files
 */
function hold(files) {
  held = files;
  document.body.classList.toggle("has-book", held.length > 0);
  byId("held", HTMLElement).replaceChildren(...held.filter((file) => file.role !== "index").map((file) => {
    const item = document.createElement("li"), button = document.createElement("button");
    button.textContent = "Remove";
    button.setAttribute("aria-label", `Remove ${file.name}`);
    button.onclick = () => remove(file);
    item.append(file.name, button);
    return item;
  }));
}

/**
 * Values the other files, or goes back to the start if the book has none left.
 * @param {Held} file
 */
function remove(file) {
  const others = held.filter((other) => other !== file);
  if (others.some((other) => other.role === "book")) {
    run("value", others);
    return;
  }
  current.abort();
  hold([]);
  for (const place of /** @type {const} */ (["notice", "verify", "value"])) show(place, []);
  focusOn(byId("files", HTMLElement));
}

/**
 * Does a task, in place of any that is in hand, and shows what comes of it. Until then the files
 * and the results stay as they are, and they change together, so that no figure stands under the wrong files.
 * @param {Task} task
 * @param {Held[]} given
 * @param {Record<string, string>} fields
 * @param {Gathering} [gathering] is set if the held files may join the given ones.
 */
async function run(task, given, fields = {}, gathering) {
  current.abort();
  const mine = (current = new AbortController()), opener = document.activeElement;
  const work = byId("work", HTMLElement), status = byId("status", HTMLElement);
  show("notice", []);
  status.textContent = byId("doing", HTMLElement).textContent = `${doing[task]}…`;
  byId("progress", HTMLProgressElement).removeAttribute("value");
  work.hidden = false;
  byId("cancel", HTMLElement).focus();
  try {
    if (gathering) given = await gather(gathering, await admit(given), mine.signal);
    if (task === "value") given = given.filter((file) => file.role !== "index");
    const job = { task, files: await admit(given), fields, passwords };
    const { reply, files } = await withPasswords(job, mine.signal);
    if (reply.keep) hold(replacing(job.files, files.filter((file) => file.role !== "saved")));
    if (task === "value") show("verify", []);
    if (task === "verify" && !isValued()) show("value", []); // or its failure would seem to be the verdict's
    show(reply.into, reply.view, files);
    status.textContent = reply.status;
    focusOn(reply.focus ? document.getElementById(reply.focus) : opener);
  } catch (error) {
    if (mine !== current) return;
    const { aborted } = mine.signal, isNotice = aborted || task === "value";
    const [tone, cause] = aborted ? ["plain", "Cancelled."] : ["alert", error instanceof Error ? error.message : String(error)];
    const text = (status.textContent = isNotice && isValued() ? `${cause} The earlier valuation and its files are still here.` : cause);
    const place = show(isNotice ? "notice" : task, [{ tag: "div", attributes: { class: `banner ${tone}` }, children: [{ tag: "p", children: [{ text }] }] }]);
    focusOn(aborted && opener?.matches("#value-result *") ? opener : place);
  } finally {
    if (mine === current) work.hidden = true;
  }
}

/**
 * Starts the task that a file input names, with the files in its role.
 * @param {HTMLInputElement} input
 * @param {FileList | null} list
 */
function choose(input, list) {
  const task = /** @type {Task} */ (input.dataset.task), role = input.dataset.role ?? "book";
  const chosen = Array.from(list ?? [], (content) => ({ role, name: content.name, content }));
  input.value = ""; // so that the same file can be chosen again
  if (chosen.length === 0) return;
  if (task === "value") run(task, chosen, {}, input.id === "more" ? "add" : "open");
  else run(task, role === "book" ? chosen : replacing(held, chosen));
}

addEventListener("change", ({ target }) => {
  if (target instanceof HTMLInputElement && target.type === "file") choose(target, target.files);
});

addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (!(form instanceof HTMLFormElement) || !form.dataset.task) return;
  event.preventDefault();
  /** @type {Record<string, string>} */
  const fields = {};
  new FormData(form).forEach((value, name) => (fields[name] = String(value)));
  if (submitter instanceof HTMLButtonElement && submitter.name) fields[submitter.name] = submitter.value;
  run(/** @type {Task} */ (form.dataset.task), fields.sample ? [] : held, fields);
});

// Files that are dropped on a button go to its input, and anywhere else to Choose a workbook.
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  const input = event.target instanceof Element ? event.target.closest("label.button")?.querySelector("input") : null;
  choose(input ?? byId("files", HTMLInputElement), event.dataTransfer?.files ?? null);
});

byId("cancel", HTMLElement).onclick = () => current.abort();
byId("give-up", HTMLElement).onclick = () => byId("unlock", HTMLDialogElement).close();
addEventListener("keydown", ({ key }) => key === "Escape" && current.abort());
