// Bulk actions on the form that gives each cell an outcome.
const toolbar = document.getElementById("bulk");
const { form } = toolbar;
const boxes = [...form.querySelectorAll("[name=ticked]")];
const fieldOf = (box, name) => form.elements[`${name}-${box.value}`] ?? form.elements[`limit-${box.value}-${name}`];
const outcomeOf = (box) => fieldOf(box, "outcome").selectedOptions[0].text;
const groupsOf = (box) =>
  [...box.closest("tr").querySelectorAll("[data-group]")].map((each) => each.textContent.trim());

function boxesBy(namesOf) {
  const found = new Map();
  for (const box of boxes) {
    for (const name of namesOf(box).filter(Boolean)) {
      if (!found.has(name)) found.set(name, []);
      found.get(name).push(box);
    }
  }
  return found;
}

function tickOnly(wanted) {
  for (const box of boxes) box.checked = wanted.includes(box);
  form.dispatchEvent(new Event("change", { bubbles: true }));
}

const all = document.querySelector("#bulk-groups button");
all.addEventListener("click", () => tickOnly(boxes));

function buttonFor([name, members]) {
  const button = all.cloneNode();
  button.textContent = `${name} (${members.length})`;
  button.addEventListener("click", () => tickOnly(members));
  return button;
}

function fill() {
  for (const box of boxes.filter((each) => each.checked)) {
    for (const source of toolbar.querySelectorAll("[data-fills]")) {
      const field = fieldOf(box, source.dataset.fills);
      field.value = source.value;
      if (field.value) field.closest("details")?.setAttribute("open", "");
    }
  }
  showOutcomes();
}

function showOutcomes() {
  const tally = document.getElementById("bulk-tally");
  tally.replaceChildren(tally.firstElementChild, ...[...boxesBy((box) => [outcomeOf(box)])].map(buttonFor));
}

function showCount() {
  document.getElementById("bulk-count").textContent = boxes.filter((each) => each.checked).length;
}

all.after(...[...boxesBy(groupsOf)].filter(([, members]) => members.length < boxes.length).map(buttonFor));
document.getElementById("bulk-fill").addEventListener("click", fill);
// Enter would otherwise send the form, without what was just typed here.
toolbar.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.dataset.fills) return;
  event.preventDefault();
  fill();
});
// On the window, so as to run after desk.js has ticked all.
window.addEventListener("change", ({ target }) => {
  if (target.name?.startsWith("outcome-")) showOutcomes();
  showCount();
});
showOutcomes();
showCount();
toolbar.hidden = false;
