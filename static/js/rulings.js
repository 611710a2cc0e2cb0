// Copies the toolbar's values into the row of every ticked cell.
const toolbar = document.getElementById("bulk");
toolbar.hidden = false;
toolbar.querySelector("button").addEventListener("click", () => {
  for (const box of toolbar.form.querySelectorAll("[name=ticked]:checked")) {
    for (const source of toolbar.querySelectorAll("[data-fills]")) {
      toolbar.form.elements[`${source.dataset.fills}-${box.value}`].value = source.value;
    }
  }
});
