"use strict";

// Edits wait in the browser's storage until the server has them, so neither a reload nor a dropped connection loses one.
const study = document.body.dataset.study;
const editor = document.querySelector(".editor");
const inputs = new Map([...document.querySelectorAll("[data-path]")].map(input => [input.dataset.path, input]));
const waiting = () => JSON.parse(localStorage.getItem(study) ?? "{}");
const hasWaiting = () => Object.keys(waiting()).length > 0;
let sending = Promise.resolve();
let timer;

function setText(id, text) {
  const element = document.getElementById(id);
  if (element) element.textContent = text;
}

function warn(text) {
  setText("connection", text);
  document.getElementById("connection").hidden = !text;
}

function show(reply) {
  if (reply.section !== editor?.dataset.section) return;
  for (const [path, field] of Object.entries(reply.fields)) {
    const input = inputs.get(path);
    if (!input) continue;
    setText(`${path}-problem`, field.problem);
    input.setAttribute("aria-invalid", field.problem !== "");
    input.placeholder = field.default;
  }

  grid.show(reply.grid, path => path in waiting());

  // The server has rendered and escaped both of these.
  document.getElementById("elsewhere").innerHTML = reply.elsewhere;
  const curves = document.getElementById("curves");
  curves.classList.toggle("stale", reply.curves === null);
  if (reply.curves !== null) curves.innerHTML = reply.curves;
}

let simulation;
let simulationTimer;

async function simulate() {
  const quick = document.getElementById("quick");
  try {
    const response = await fetch(`${study}/quick?section=${editor.dataset.section}`, { signal: simulation.signal });
    if (response.status !== 200) return setText("quick", "It waits for the study's problems to be mended.");
    quick.innerHTML = await response.text();
    quick.classList.remove("stale");
  } catch {
    // A newer edit has cancelled it, or the edits already say that Posology is not answering.
  }
}

function simulateSoon(delay) {
  if (!editor) return;
  simulation?.abort();
  simulation = new AbortController();
  document.getElementById("quick").classList.add("stale");
  clearTimeout(simulationTimer);
  simulationTimer = setTimeout(simulate, delay);
}

async function sendWaiting() {
  try {
    for (const [path, value] of Object.entries(waiting())) {
      const response = await fetch(`${study}/set`, { method: "POST", body: new URLSearchParams({ path, value }) });
      if (response.status === 403) throw new Error("Posology has been restarted.");
      if (response.ok) show(await response.json());
      warn(response.ok ? "" : "An edit could not be applied. Reload the page to see the study as it stands.");
      const left = waiting();
      if (left[path] === value) delete left[path];
      localStorage.setItem(study, JSON.stringify(left));
    }
    if (hasWaiting()) return;
    setText("saved", "Edits are kept as a draft");
    simulateSoon(400);
  } catch {
    warn("Posology is not answering. Your edits are kept in this browser and will be sent when it is back. If it was restarted, open its new link.");
    sendSoon(1500);
  }
}

const send = () => (sending = sending.then(sendWaiting));

function sendSoon(delay) {
  clearTimeout(timer);
  timer = setTimeout(send, delay);
}

for (const [path, input] of inputs) {
  if (path in waiting()) {
    input.value = waiting()[path];
    grid.restore(path, input.value);
  }
  input.addEventListener("input", async () => {
    localStorage.setItem(study, JSON.stringify({ ...waiting(), [path]: input.value }));
    setText("saved", "Keeping your edit…");
    if (input.tagName !== "SELECT") return sendSoon(150);

    // A choice can change which other settings there are.
    await send();
    if (hasWaiting()) return;
    sessionStorage.setItem("focus", path);
    location.reload();
  });
}

const lastChosen = inputs.get(sessionStorage.getItem("focus"));
lastChosen?.closest("details")?.setAttribute("open", "");
lastChosen?.focus();
sessionStorage.removeItem("focus");
if (hasWaiting()) send();
else simulateSoon(0);

// Nothing is saved, run or downloaded while an edit is still on its way.
document.addEventListener("click", async event => {
  const control = event.target.closest("a, button");
  if (!control) return;
  if (hasWaiting()) {
    event.preventDefault();
    await send();
    if (!hasWaiting()) control.click();
  } else if (control.dataset.confirm && !confirm(control.dataset.confirm)) {
    event.preventDefault();
  } else if ("back" in control.dataset) {
    history.back();
  }
});

for (const input of document.querySelectorAll("input[type=file]")) {
  input.addEventListener("change", () => {
    const problem = [...input.files].reduce((bytes, file) => bytes + file.size, 0) > Number(document.body.dataset.mostBytes) ? document.body.dataset.tooLarge : "";
    input.setCustomValidity(problem);
    warn(problem);
  });
}

async function poll(progress) {
  try {
    const state = await (await fetch(progress.dataset.poll)).json();
    if (!state.running) return location.reload();
    progress.value = state.share;
    setText("pass", state.words);
    warn("");
  } catch {
    warn("Posology is not answering. The run's progress is saved in its folder.");
  }
  setTimeout(poll, 400, progress);
}

document.querySelectorAll("[data-poll]").forEach(poll);
