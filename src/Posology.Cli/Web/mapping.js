"use strict";

// A mapping's questions. Each answer goes to the server, which sends back the questions and the counts as they now are.
(() => {
  const form = document.querySelector("form.mapping");
  if (!form) return;

  const questions = document.getElementById("questions");
  const problem = document.getElementById("mapping-problem");
  const text = form.elements.mapping;
  let shownText = text.value;
  let sending = Promise.resolve();
  let waiting = 0;

  function say(words) {
    problem.textContent = words ?? "";
    problem.hidden = !words;
    if (words) problem.scrollIntoView({ block: "nearest" });
  }

  // The server has rendered and escaped both the questions and the counts.
  function show(reply) {
    const focused = document.activeElement.closest("[data-part]")?.dataset.part;
    const ticked = document.activeElement.value;
    questions.innerHTML = reply.questions;
    document.getElementById("counts").innerHTML = reply.counts;
    const part = [...questions.querySelectorAll("[data-part]")].find(one => one.dataset.part === focused);
    const controls = [...(part?.querySelectorAll("input, select") ?? [])];
    (controls.find(control => control.value === ticked) ?? controls[0])?.focus({ preventScroll: true });
  }

  async function post(fields) {
    const sentText = text.value;
    if (sentText !== shownText) fields.append("mapping", sentText);
    const reply = await (await fetch(`/questions/${form.dataset.questions}`, { method: "POST", body: fields })).json();
    say(reply.refusal);
    if (reply.questions === undefined) return;

    // A text that was refused, or typed in meanwhile, stays as it is.
    const isKept = text.value !== sentText || (reply.refusal && sentText !== shownText);
    if (!isKept) text.value = shownText = reply.text;

    // With another answer on its way, these questions would show it undone.
    if (waiting === 1) show(reply);
  }

  function send(pairs) {
    waiting++;
    questions.setAttribute("aria-busy", true);
    showWorking();
    sending = sending
      .then(() => post(new URLSearchParams(pairs)))
      .catch(() => say("Posology is not answering, so that was not applied."))
      .finally(() => {
        if (--waiting > 0) return;
        questions.setAttribute("aria-busy", false);
        stopWorking();
      });
  }

  questions.addEventListener("change", event => {
    const part = event.target.closest("[data-part]");
    const chosen = event.target.type === "checkbox" ? [...part.querySelectorAll(":checked")] : [event.target];
    send([["part", part.dataset.part], ...chosen.map(control => ["value", control.value])]);
  });

  questions.addEventListener("click", event => {
    if (!event.target.matches("[data-confirms]")) return;
    const parts = [...event.target.closest("fieldset").querySelectorAll("[data-part]")];
    send(parts.map(part => ["confirm", part.dataset.part]));
  });

  // Enter in a number's field gives that answer, and does not use the mapping.
  questions.addEventListener("keydown", event => {
    if (event.key !== "Enter" || event.target.tagName !== "INPUT") return;
    event.preventDefault();
    event.target.blur();
  });

  // The question before a drastic button is asked by a listener on the document, and so must come first.
  document.addEventListener("click", event => event.target.id === "afresh" && !event.defaultPrevented && send([["do", "afresh"]]));

  form.addEventListener("submit", event => {
    const isOpen = text.value === shownText && questions.querySelector(".open");
    if (waiting === 0 && !isOpen) return;
    event.preventDefault();
    event.stopPropagation();
    if (waiting > 0) sending.then(() => form.requestSubmit());
    else say("Answer the open questions first.");
  });

  if (!form.dataset.questions) return document.getElementById("afresh").remove();
  text.addEventListener("change", () => send([]));
  send([]);
})();
