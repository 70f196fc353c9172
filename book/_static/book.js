"use strict";

// A slider swaps the picture below it for one that was drawn when the book was built.
function connect(panel) {
  const picture = panel.parentElement.querySelector("img");
  const inputs = [...panel.querySelectorAll("input")];
  panel.addEventListener("input", () => {
    for (const input of inputs) {
      const step = JSON.parse(input.dataset.steps)[input.value];
      input.nextElementSibling.textContent = step;
      input.setAttribute("aria-valuetext", step);
    }
    picture.src = `${panel.dataset.frames}-${inputs.map((input) => input.value).join("-")}.png`;
    picture.closest("a")?.setAttribute("href", picture.src);
  });
}

// A page opened from a file may not fetch other pages, as the search's excerpts would.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

// The single page is for the PDF, in which nothing can be opened, and a link to a file is dead.
function prepareForPrint() {
  document.body.classList.add("whole-book");
  for (const details of document.querySelectorAll("article details")) details.open = true;
  for (const link of document.querySelectorAll("a[href]")) {
    if (link.protocol !== "file:") continue;
    const anchor = link.hash.split("#").pop();
    if (document.getElementById(anchor)) link.href = `#${anchor}`;
    else link.removeAttribute("href");
  }
}

document.addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll(".sliders").forEach(connect);
  if (DOCUMENTATION_OPTIONS.BUILDER === "singlehtml") prepareForPrint();
});
