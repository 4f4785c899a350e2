// The patient table: its order, the search, and each patient's history.

import { arrange, byId, morph, morphNode, parse } from "./morph.js";

const PAGE = 200;

const [rows, search, stage, dialog] = ["rows", "search", "stage", "history"].map(byId);
let laidOut = PAGE; // a browser is slow with thousands of rows, so more come as the end is neared
let opened = null; // the address of the history on show, and the ID of its row

export function changeRows(change) {
  if (!rows || !(change.whole || change.rows.length || change.gone.length)) return;
  const changed = [...parse(change.rows.join("")).children];
  const ids = new Set(changed.map((row) => row.id));
  const gone = change.whole
    ? [...rows.children].filter((row) => !ids.has(row.id))
    : change.gone.map((id) => byId(`p${id}`));
  for (const row of gone) row?.remove();
  for (const row of changed) {
    const old = byId(row.id);
    if (old) morphNode(old, row);
    else rows.append(row);
  }
  sort();
  filter();
  if (dialog.open && (ids.has(opened.row) || !byId(opened.row))) showHistory();
}

function sort() {
  const ordered = [...rows.children].sort((a, b) => a.dataset.order - b.dataset.order);
  // Taking out the few that are out of place first saves moving all the others past them.
  const place = new Map(ordered.map((row, index) => [row, index]));
  for (const row of [...rows.children]) {
    const next = row.nextElementSibling;
    if (next && place.get(row) > place.get(next) && !row.contains(document.activeElement)) row.remove();
  }
  arrange(rows, ordered);
}

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  let shown = 0;
  for (const row of rows.children) {
    const text = words.length ? row.textContent.toLowerCase() : "";
    const matches = words.every((word) => text.includes(word)) && [row.dataset.stage, ""].includes(stage.value);
    const hidden = !matches || shown >= laidOut;
    if (row.hidden !== hidden) row.hidden = hidden;
    shown += matches;
  }
  const all = rows.children.length;
  byId("shown").textContent = shown === all ? all : `${shown} / ${all}`;
  byId("no-rows").hidden = all > 0;
  byId("no-match").hidden = shown > 0 || all === 0;
}

async function showHistory() {
  const asked = opened;
  const response = await fetch(asked.address).catch(() => null);
  const html = response?.ok ? await response.text() : byId("no-history").innerHTML;
  if (asked !== opened) return;
  morph(byId("patient"), html);
  if (!dialog.open) dialog.showModal();
}

if (rows) {
  sort();
  filter();
  search.addEventListener("input", filter);
  stage.addEventListener("change", filter);
  rows.closest(".scroll")?.addEventListener("scroll", ({ target: list }) => {
    if (laidOut < rows.children.length && list.scrollTop + 3 * list.clientHeight > list.scrollHeight) {
      laidOut += PAGE;
      filter();
    }
  });
  rows.addEventListener("click", ({ target }) => {
    const row = target.closest("tr");
    if (!row || (!target.closest("button") && String(getSelection()))) return;
    opened = { address: row.querySelector("[data-history]").dataset.history, row: row.id };
    showHistory();
  });
  dialog.addEventListener("click", ({ target }) => {
    if (target === dialog || target.closest("[data-say]")) dialog.close();
  });
}
