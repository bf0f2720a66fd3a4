const table = document.querySelector("th button").closest("table"), body = table.tBodies[0];
table.querySelectorAll("thead th").forEach((heading, column) => heading.addEventListener("click", () => {
  const first = column ? "descending" : "ascending";
  const order = heading.ariaSort === first ? (column ? "ascending" : "descending") : first;
  table.querySelectorAll("thead th").forEach(each => each.ariaSort = null);
  heading.ariaSort = order;
  const rising = (a, b) => column ? a.dataset.value - b.dataset.value : a.textContent.localeCompare(b.textContent);
  const sign = order === "ascending" ? 1 : -1;
  body.append(...[...body.rows].sort((a, b) => sign * rising(a.cells[column], b.cells[column])));
}));
