// The next step without a reload, and a button that copies the address. The page works without this file.
"use strict";

document.querySelector(".next")?.addEventListener("click", (event) => {
  event.preventDefault();
  const [step, ...later] = document.querySelectorAll(".steps > li[hidden]");
  step.hidden = false;
  step.focus({ preventScroll: true });
  step.scrollIntoView({ block: "nearest" });
  if (!later.length) {
    event.currentTarget.parentElement.remove();
    document.getElementById("answer").hidden = false;
  }
  const address = new URL(location);
  address.searchParams.set("steps", step.id.replace("step-", ""));
  history.replaceState(null, "", address);
});

for (const image of document.querySelectorAll("figure img")) {
  image.addEventListener("error", () => image.closest("figure").remove());
}

const share = document.querySelector(".share");
if (share && navigator.clipboard) {
  const label = share.textContent;
  share.hidden = false;
  share.addEventListener("click", async () => {
    await navigator.clipboard.writeText(location.href);
    share.textContent = share.dataset.done;
    setTimeout(() => (share.textContent = label), 2000);
  });
}
