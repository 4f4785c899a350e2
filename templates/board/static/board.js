import { ringAlarms } from "./alarms.js";
import "./commands.js";
import { morph, steadily } from "./morph.js";
import { changeRows } from "./patients.js";
import { listen } from "./stream.js";

listen((change) => {
  document.body.dataset.incident = change.incident ?? "";
  steadily(() => {
    for (const [name, html] of Object.entries(change.panels)) {
      const panel = document.getElementById(name);
      if (panel) morph(panel, html);
    }
  });
  changeRows(change);
  ringAlarms();
});

const SHORTCUTS = { "/": "search", t: "typed" };

addEventListener("keydown", (event) => {
  const field = document.getElementById(SHORTCUTS[event.key.toLowerCase()]);
  const busy = event.target.matches("input, select") || event.ctrlKey || event.metaKey || event.altKey;
  if (field && !busy) {
    event.preventDefault();
    field.focus();
  }
});

if (document.body.dataset.view === "dispatch" && matchMedia("(pointer: fine)").matches && parent === window) {
  document.getElementById("typed")?.focus();
}
