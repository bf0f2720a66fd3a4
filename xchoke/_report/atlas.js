const search = document.getElementById("search"), found = document.getElementById("found");
const bare = text => text.normalize("NFKD").replace(/\p{M}/gu, "").replace("’", "'").toLowerCase();
function sift() {
  const wanted = bare(search.value.trim()), rows = [...document.getElementById("economies").tBodies[0].rows];
  rows.forEach(row => row.hidden = !bare(row.dataset.names).includes(wanted));
  found.textContent = wanted && `${rows.filter(row => !row.hidden).length} of ${rows.length} economies`;
}
search.closest("p").hidden = false;
search.addEventListener("input", sift);
// On the way back from a brief, the browser fills the box again.
addEventListener("pageshow", () => setTimeout(sift));
document.getElementById("enlarged")?.addEventListener("change", () => {
  const frame = document.getElementById("frame");
  frame.scrollTo((frame.scrollWidth - frame.clientWidth) * 0.6, (frame.scrollHeight - frame.clientHeight) * 0.3);
});
