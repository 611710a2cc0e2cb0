// Conveniences only: every page works without them.

// A second click while the first is on its way does nothing. The server guards this too.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || event.defaultPrevented) return;
  if (form.hasAttribute("aria-busy")) event.preventDefault();
  form.setAttribute("aria-busy", "true");
});
window.addEventListener("pageshow", () => {
  document.querySelectorAll("form[aria-busy]").forEach((form) => form.removeAttribute("aria-busy"));
});

// <input type="checkbox" data-tick-all="NAME"> ticks every box of that name in its form.
const boxesOf = (master) =>
  [...master.form.elements].filter((box) => box.name === master.dataset.tickAll && !box.disabled);

function showWhetherAllAreTicked() {
  for (const master of document.querySelectorAll("[data-tick-all]")) {
    const ticks = boxesOf(master).map((box) => box.checked);
    master.checked = ticks.length > 0 && !ticks.includes(false);
    master.indeterminate = !master.checked && ticks.includes(true);
  }
}

document.addEventListener("change", ({ target }) => {
  if (target.dataset.tickAll) boxesOf(target).forEach((box) => (box.checked = target.checked));
  showWhetherAllAreTicked();
});
showWhetherAllAreTicked();
