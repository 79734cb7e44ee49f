// A submit button with data-progress names the box that shows how its work is going. The server sends
// lines of JSON: reports, and then the file to save, the page to show or the address to go to.
"use strict";

async function* events(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = piece.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

function saveFile(name, bytes) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(new Blob([bytes]));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// Only the outcome is taken from the page, so that the form keeps what was typed and the files chosen.
function showOutcome(html, box) {
  const page = new DOMParser().parseFromString(html, "text/html");
  const outcome = page.querySelector(".outcome") || page.querySelector("main");
  if (!outcome) throw new Error("no page came");
  box.querySelector(".outcome").replaceChildren(...outcome.childNodes);
  box.scrollIntoView({ block: "nearest" });
}

async function follow(response, box) {
  if (!response.headers.get("Content-Type").includes("ndjson")) return showOutcome(await response.text(), box);
  for await (const event of events(response)) {
    if (event.stage) {
      box.querySelector(".stage").textContent = event.stage;
      Object.assign(box.querySelector("progress"), { max: event.total, value: event.done });
    } else if (event.location) {
      return location.assign(event.location);
    } else if (event.body !== undefined) {
      const bytes = Uint8Array.from(atob(event.body), (letter) => letter.charCodeAt(0));
      return event.name ? saveFile(event.name, bytes) : showOutcome(new TextDecoder().decode(bytes), box);
    }
  }
  throw new Error("the answer was cut short");
}

document.addEventListener("submit", async (submission) => {
  const [form, button] = [submission.target, submission.submitter];
  const box = document.getElementById(button?.dataset.progress);
  if (!box) return;
  submission.preventDefault();
  const [bar, failure] = [box.querySelector(".busy"), box.querySelector(".broken")];
  const body = new FormData(form);
  if (button.name) body.set(button.name, button.value);
  box.querySelector(".outcome").replaceChildren();
  bar.querySelector("progress").removeAttribute("value");
  bar.querySelector(".stage").textContent = "";
  [button.disabled, bar.hidden, failure.hidden] = [true, false, true];
  try {
    const address = button.getAttribute("formaction") || form.getAttribute("action");
    await follow(await fetch(address, { method: "POST", body, headers: { Accept: "application/x-ndjson" } }), box);
  } catch {
    failure.hidden = false;
  } finally {
    [button.disabled, bar.hidden] = [false, true];
  }
});
