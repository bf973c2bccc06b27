"use strict";

// What every page does: it asks before a drastic button, and shows that something slow is under way.

function setText(id, text) {
  const element = document.getElementById(id);
  if (element) element.textContent = text;
}

function warn(text) {
  setText("connection", text);
  document.getElementById("connection").hidden = !text;
}

let workingTimer;

function stopWorking() {
  clearInterval(workingTimer);
  document.getElementById("working").hidden = true;
}

// The first sign comes after a second. describe may give better words than the time alone.
function showWorking(describe = async () => null) {
  const began = Date.now();
  stopWorking();
  const timer = (workingTimer = setInterval(async () => {
    const words = await describe().catch(() => null);
    if (timer !== workingTimer) return;
    setText("working", words ?? `Working: ${Math.round((Date.now() - began) / 1000)} s so far`);
    document.getElementById("working").hidden = false;
  }, 1000));
}

// A browser shows nothing while it waits for a download to begin, so the page fetches it.
async function download(link) {
  const progress = async () => (link.dataset.slow ? (await (await fetch(link.dataset.slow)).json()).words : null);
  showWorking(progress);
  try {
    const response = await fetch(link.href);
    if (!response.ok) return location.assign(link.href);
    const file = document.createElement("a");
    file.href = URL.createObjectURL(await response.blob());
    file.download = decodeURIComponent(/filename\*=UTF-8''([^;]+)/.exec(response.headers.get("Content-Disposition"))[1]);
    file.click();
  } catch {
    warn("Posology is not answering, so nothing was downloaded.");
  } finally {
    stopWorking();
    workingTimer = undefined;
  }
}

document.addEventListener("click", event => {
  const control = event.target.closest("a, button");
  if (!control || event.defaultPrevented) return;
  if (control.dataset.confirm && !confirm(control.dataset.confirm)) {
    event.preventDefault();
  } else if ("back" in control.dataset) {
    history.back();
  } else if ("slow" in control.dataset) {
    event.preventDefault();
    download(control);
  }
});

// These come only when the page itself is about to be replaced.
document.addEventListener("submit", () => showWorking());
document.addEventListener("click", event => {
  const link = event.target.closest("a[href^='/'], a[href^='?']");
  const opensHere = link && !link.hasAttribute("download") && !(event.ctrlKey || event.metaKey || event.shiftKey);
  if (opensHere && !event.defaultPrevented) showWorking();
});

// A page that the browser kept for Back may be out of date.
window.addEventListener("pageshow", event => event.persisted && location.reload());

for (const input of document.querySelectorAll("input[type=file]")) {
  input.addEventListener("change", () => {
    const limit = "mostBytes" in input.dataset ? input.dataset : document.body.dataset;
    const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
    const problem = bytes > Number(limit.mostBytes) ? limit.tooLarge : "";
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
