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
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.tickAll) return;
  for (const box of target.form.elements) {
    if (box.name === target.dataset.tickAll && !box.disabled) box.checked = target.checked;
  }
});
