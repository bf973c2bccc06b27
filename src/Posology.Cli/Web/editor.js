"use strict";

// The editor sends each edit as it is typed. An edit names its design or scenario, its dose, and the value that it
// replaces, so that the server can tell when another tab or the file has got there first.
(() => {
  const editor = document.querySelector(".editor");
  if (!editor) return;

  const study = document.body.dataset.study;
  const pending = new PendingEdits(study, editor.dataset.folder);
  const inputs = [...editor.querySelectorAll("[data-path]")];
  const refused = new Set();
  let sending = Promise.resolve();
  const newVisit = () => Math.random().toString(36).slice(2, 10);
  let visit = newVisit();
  let sendTimer;
  let simulation;
  let simulationTimer;

  // A design's or scenario's place in the study may change, so it is left out.
  const keyOf = path => path.replace(/^(design|scenario)\.\d+\./, "$1.");
  const isFor = (edit, input) =>
    keyOf(edit.path) === keyOf(input.dataset.path) && edit.dose === (input.dataset.dose ?? "") && edit.of === (editor.dataset.of ?? "");
  const inputOf = edit => inputs.find(input => isFor(edit, input));
  const editOf = input => pending.edits.find(edit => isFor(edit, input));
  const fieldsOf = ({ path, of, dose, doses, scenarios = "", was, value, visit = "" }) => ({ path, of, dose, doses, scenarios, was, value, visit });
  const post = (address, fields) => fetch(`${study}/${address}`, { method: "POST", body: new URLSearchParams(fields) });
  const whatItIs = edit => `${edit.path.split(".").pop() || "The study's text"}${edit.dose && ` at ${edit.dose}`}${edit.of && ` in '${edit.of}'`}`;

  function showField(input, field) {
    const isBeingEdited = input === document.activeElement || editOf(input) || refused.has(input);
    if (!isBeingEdited && input.dataset.was !== field.value) input.value = input.dataset.was = field.value;
    if (refused.has(input)) return;
    setText(`${input.dataset.path}-problem`, field.problem);
    input.setAttribute("aria-invalid", field.problem !== "");
    if (input.tagName === "SELECT") input.options[0].text = field.value === "" ? `default: ${field.default}` : "default";
    else input.placeholder = field.default;
  }

  function showCell(input, column) {
    const row = Number(input.dataset.row);
    showField(input, { value: column.cells[row], problem: column.problem, default: column.implied[row] ?? "" });
    input.readOnly = column.isImplied;
    setText(`${input.dataset.path}-title`, column.title);
    document.getElementById(`${input.dataset.path}-measure`).hidden = !column.isImplied;
  }

  function show(reply) {
    const fields = new Map(Object.entries(reply.fields).map(([path, field]) => [keyOf(path), field]));
    const columns = new Map((reply.grid ?? []).map(column => [keyOf(column.path), column]));
    for (const input of inputs) {
      const key = keyOf(input.dataset.path);
      if (!("dose" in input.dataset) && fields.has(key)) showField(input, fields.get(key));
      else if (columns.has(key)) showCell(input, columns.get(key));
    }

    setText("heading", reply.title);
    const link = editor.querySelector("nav [aria-current]");
    link.textContent = reply.title;
    link.href = study + reply.query;
    history.replaceState(null, "", link.href);

    // The server has rendered and escaped both of these.
    document.getElementById("elsewhere").innerHTML = reply.elsewhere;
    const curves = document.getElementById("curves");
    curves.classList.toggle("stale", reply.curves === null);
    if (reply.curves !== null) curves.innerHTML = reply.curves;

    for (const key of editor.querySelectorAll("input[name=seen]")) key.value = reply.seen;
    for (const key of editor.querySelectorAll("input[name=of]")) key.value = reply.of ?? "";
    Object.assign(document.getElementById("undo"), { disabled: reply.undo === null, title: `Undo ${reply.undo ?? ""}` });
    document.getElementById("redo").hidden = true;
    setText("saved", reply.status);
  }

  // Returns whether the page is now out of date in a way that only a reload mends.
  function accept(edit, sentValue, reply) {
    const input = inputOf(edit);
    const [oldName, newName] = [edit.of, reply.of ?? ""];
    const list = edit.path.split(".")[0];
    const changesScenarios = oldName !== newName || edit.path === "calibration.scenarios";
    edit.was = reply.value;
    for (const other of pending.edits) {
      if (other.of === oldName && other.path.split(".")[0] === list) other.of = newName;
      if (changesScenarios) other.scenarios = reply.scenarios;
      pending.store(other);
    }
    if (edit.value === sentValue) pending.remove(edit);
    if (!input) return true;

    input.dataset.was = reply.value;
    editor.dataset.of = newName;
    if (changesScenarios) editor.dataset.scenarios = reply.scenarios;
    if (edit.path === "doses" || edit.path === "") editor.dataset.doses = reply.doses;
    if (reply.doses !== editor.dataset.doses) return true;
    show(reply);

    // A choice can change which other settings there are.
    if (input.tagName === "SELECT") sessionStorage.setItem("focus", edit.path);
    return input.tagName === "SELECT";
  }

  function refuse(edit, why) {
    pending.remove(edit);
    const input = inputOf(edit);
    if (!input) return alert(`An edit that was waiting could not be applied. ${whatItIs(edit)} was to be '${edit.value}', but ${why}`);
    refused.add(input);
    input.setAttribute("aria-invalid", true);
    setText(`${input.dataset.path}-problem`, `Not applied: ${why}`);
  }

  // Returns whether theirs stands.
  function askWhose(edit, theirs) {
    const question = edit.path
      ? `${whatItIs(edit)} has been changed to '${theirs}', in another tab or on disk. Replace that with your '${edit.value}'?`
      : "The study has been changed in another tab or on disk. Replace all of it with the text in this tab?";
    if (confirm(question)) edit.was = theirs;
    else if (edit.path) pending.remove(edit);
    else refuse(edit, "the study has been changed elsewhere. Copy what you need from here, and reload the page.");
    return edit.was !== theirs && edit.path !== "";
  }

  async function sendAll() {
    let mustReload = false;
    try {
      for (let edit; (edit = pending.first); ) {
        const { value } = edit;
        const response = await post("set", fieldsOf(edit));
        if (response.status === 403) throw new Error("Posology has been restarted.");
        const reply = response.headers.get("Content-Type")?.includes("json") ? await response.json() : { refusal: "the server could not take it." };
        if (response.ok) mustReload = accept(edit, value, reply) || mustReload;
        else if (response.status === 409) mustReload = askWhose(edit, reply.theirs) || mustReload;
        else if (edit.value === value) refuse(edit, reply.refusal);
        warn("");
      }
    } catch {
      const where = pending.areInCookies ? "open its new link" : `start it with --port ${location.port} and open its new link`;
      warn(`Posology is not answering. Your edits are kept in this browser, and will be sent when it is back. If it has stopped, ${where}; then open this study.`);
      return sendSoon(1500);
    }

    if (refused.size > 0) setText("saved", "An edit was not applied");
    if (mustReload && refused.size === 0 && !isLeaving) location.reload();
    else simulateSoon(400);
  }

  let isLeaving = false;
  const send = () => (sending = sending.then(sendAll));

  function sendSoon(delay) {
    clearTimeout(sendTimer);
    sendTimer = setTimeout(send, delay);
  }

  // A choice reloads the page, and going back to the earlier choice should still lose nothing.
  const visitTo = input => (input.tagName === "SELECT" ? "" : visit);

  function edited(input) {
    const { path, dose = "", was = "" } = input.dataset;
    const { of = "", doses, scenarios } = editor.dataset;
    const waiting = editOf(input);
    refused.delete(input);
    if (waiting) pending.store(Object.assign(waiting, { value: input.value }));
    else pending.add({ path, dose, was, visit: visitTo(input), value: input.value, of, doses, scenarios });
    setText("saved", "Keeping your edit…");
    setText("paste", "");
    sendSoon(input.tagName === "SELECT" ? 0 : 150);
  }

  async function simulate() {
    const quick = document.getElementById("quick");
    try {
      const query = new URLSearchParams({ section: editor.dataset.section, ...(editor.dataset.of && { of: editor.dataset.of }) });
      const response = await fetch(`${study}/quick?${query}`, { signal: simulation.signal });
      if (response.status !== 200) return setText("quick", "It waits for the study's problems to be mended.");
      quick.innerHTML = await response.text();
      quick.classList.remove("stale");
    } catch {
      // A newer edit has cancelled it, or the edits already say that Posology is not answering.
    }
  }

  function simulateSoon(delay) {
    simulation?.abort();
    simulation = new AbortController();
    document.getElementById("quick").classList.add("stale");
    clearTimeout(simulationTimer);
    simulationTimer = setTimeout(simulate, delay);
  }

  async function previewPaste(event, cell) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(text.replace(/[\r\n]+$/, ""))) return;
    event.preventDefault();
    await send();
    const place = document.getElementById("paste");
    try {
      const { section, of } = editor.dataset;
      const reply = await (await post("paste", { section, of, text, column: cell.dataset.path.split(".").pop(), dose: cell.dataset.dose })).json();
      place.className = reply.refusal ? "warning" : "";
      if (reply.refusal) return setText("paste", `Nothing was pasted: ${reply.refusal}`);

      // The server has rendered and escaped it.
      place.innerHTML = reply.preview;
      place.querySelector("[data-cancel-paste]").addEventListener("click", () => (setText("paste", ""), cell.focus()));
      place.querySelector(".primary").focus();
    } catch {
      warn("Nothing was pasted, since Posology is not answering.");
    }
  }

  for (const input of inputs) {
    if (editOf(input)) input.value = editOf(input).value;
    input.addEventListener("input", () => edited(input));

    // Switching to another window leaves the cursor in the field, and so does not end the edit.
    input.addEventListener("blur", () => document.activeElement !== input && (visit = newVisit()));
    if ("dose" in input.dataset) input.addEventListener("paste", event => previewPaste(event, input));
  }

  // Nothing is saved, run or downloaded while an edit is on its way, or unasked while one has been refused.
  document.addEventListener(
    "click",
    async event => {
      const control = event.target.closest("a, button");
      if (!control) return;
      if (pending.first) {
        event.preventDefault();
        isLeaving = true;
        await send();
        isLeaving = false;
        if (!pending.first && control.isConnected) control.click();
      } else if (refused.size > 0 && !confirm("An edit on this page was not applied. Go on without it?")) {
        event.preventDefault();
      }
    },
    { capture: true }
  );

  // Back and the address bar wait for nothing, so these go at once. They stay stored, and sending one twice does no harm.
  window.addEventListener("pagehide", () => {
    for (const edit of pending.edits) navigator.sendBeacon(`${study}/set`, new URLSearchParams(fieldsOf(edit)));
  });

  const lastChosen = inputs.find(input => input.dataset.path === sessionStorage.getItem("focus"));
  lastChosen?.closest("details")?.setAttribute("open", "");
  lastChosen?.focus();
  sessionStorage.removeItem("focus");
  if (pending.first) {
    setText("saved", "Keeping your edit…");
    send();
  } else {
    simulateSoon(0);
  }
})();
