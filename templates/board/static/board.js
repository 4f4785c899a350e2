import { ringAlarms } from "./alarms.js";
import "./commands.js";
import { byId, morph, steadily } from "./morph.js";
import { changeRows } from "./patients.js";
import { listen } from "./stream.js";

const SHORTCUTS = { "/": "search", t: "typed" };
const PAGE_MS = 8000;

listen((change) => {
  document.body.dataset.incident = change.incident ?? "";
  steadily(() => {
    for (const [name, html] of Object.entries(change.panels)) {
      const panel = byId(name);
      if (panel) morph(panel, html);
    }
  });
  changeRows(change);
  ringAlarms();
});

addEventListener("keydown", (event) => {
  const field = byId(SHORTCUTS[event.key?.toLowerCase()]);
  const busy = event.target.matches("input, select") || event.ctrlKey || event.metaKey || event.altKey;
  if (field && !busy) {
    event.preventDefault();
    field.focus();
  }
});

// Nobody scrolls a wall, so a list that is too long for it turns its own pages.
function turnPages() {
  for (const list of document.querySelectorAll(".wall .columns :is(.list, .pairs)")) {
    const atEnd = list.scrollTop + list.clientHeight >= list.scrollHeight - 2;
    list.scrollTo({ top: atEnd ? 0 : list.scrollTop + list.clientHeight * 0.8, behavior: "smooth" });
  }
}

if (document.body.dataset.view === "wall") setInterval(turnPages, PAGE_MS);

if (document.body.dataset.view === "dispatch" && matchMedia("(pointer: fine)").matches && parent === window) {
  byId("typed")?.focus();
}
