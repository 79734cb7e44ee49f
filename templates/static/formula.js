// Symbol keys and the live "read as" line of every formula field. The fields work without this file.
"use strict";

document.documentElement.classList.add("scripted");

(() => {
  const PAUSE_MS = 250;
  const pending = new WeakMap();

  const inputOf = (field) => field.querySelector("input, textarea");

  function problemOf(field) {
    const { problem, problemField } = field.dataset;
    return problemField ? inputOf(field).form.elements[problemField].value : problem;
  }

  async function preview(field, signal) {
    const text = inputOf(field).value;
    const body = new URLSearchParams(
      field.dataset.kind === "answer" ? { problem: problemOf(field) ?? "", answer: text } : { problem: text },
    );
    let html = "";
    try {
      const response = text.trim() && (await fetch(field.dataset.preview, { method: "POST", body, signal }));
      if (response.ok) html = await response.text();
    } catch {
      // Without an answer the line is cleared: an old reading would mislead.
    }
    if (!signal.aborted) field.querySelector(".reading").innerHTML = html;
  }

  function schedule(field) {
    pending.get(field)?.abort();
    const controller = new AbortController();
    pending.set(field, controller);
    setTimeout(() => controller.signal.aborted || preview(field, controller.signal), PAUSE_MS);
  }

  function press(key) {
    const input = inputOf(key.closest(".formula-field"));
    const { before, after } = key.dataset;
    const [start, end] = [input.selectionStart, input.selectionEnd];
    const wrapped = after ? input.value.slice(start, end) : "";
    input.setRangeText(before + wrapped + after, start, end, "end");
    if (after && !wrapped) input.setSelectionRange(start + before.length, start + before.length);
    input.focus();
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  document.addEventListener("input", ({ target }) => {
    const field = target.closest("[data-preview]");
    if (field) schedule(field);
  });

  document.addEventListener("click", ({ target }) => {
    if (target.matches(".keys button")) press(target);
  });

  // The input keeps its focus, so a phone's keyboard stays up.
  document.addEventListener("mousedown", (event) => {
    if (event.target.matches(".keys button")) event.preventDefault();
  });

  document.addEventListener("keydown", ({ target, key }) => {
    if (!target.matches(".keys button")) return;
    ({ ArrowRight: target.nextElementSibling, ArrowLeft: target.previousElementSibling })[key]?.focus();
  });
})();
