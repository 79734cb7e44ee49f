// Conveniences of the homework pages, which work without them: copy buttons, and the teacher's time zone.
"use strict";

for (const button of document.querySelectorAll("[data-copy]")) {
  button.hidden = false;
  button.addEventListener("click", () => {
    document.getElementById(button.dataset.copy).select();
    // The clipboard API is missing on a classroom's plain HTTP.
    if (document.execCommand("copy")) button.textContent = button.dataset.done;
  });
}

for (const select of document.querySelectorAll("[data-local-zone] select[name=zone]")) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if ([...select.options].some((option) => option.value === zone)) select.value = zone;
}
