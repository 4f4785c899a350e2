// Sends the text that a button or form stands for, and shows the reply.

import { byId, morph } from "./morph.js";

const SLOW_MS = 400;
const PATIENCE_MS = 10000;
const DOUBLE_CLICK_MS = 1000;
const RETRY_MS = 300000; // any later, and the same text is a new decision
const PREVIEW_MS = 120;
const SHOWN_MS = 10000;

const [answer, reply, line] = ["answer", "reply", "line"].map(byId);
let fading, pause;
let last = null; // the latest click: said again before it is confirmed, it keeps its ID

function post(address, fields) {
  const { csrf, incident } = document.body.dataset;
  const body = new URLSearchParams({ csrf, incident, ...fields });
  return fetch(address, { method: "POST", body, signal: AbortSignal.timeout(PATIENCE_MS) });
}

function clickFor(text) {
  if (last?.text !== text || last.until < Date.now()) {
    last = { text, id: crypto.getRandomValues(new Uint32Array(4)).join("-"), until: Date.now() + RETRY_MS };
  }
  return last;
}

// Returns whether the gateway has it.
async function say(text, fields = {}) {
  const click = clickFor(text);
  let html = byId("unsent").innerHTML;
  let stored = false;
  const slow = setTimeout(() => show(byId("sending").innerHTML), SLOW_MS);
  try {
    const response = await post("commands", { text, id: click.id, ...fields });
    if (response.ok || response.status === 409) html = await response.text();
    else if ([401, 403].includes(response.status)) html = byId("refused").innerHTML;
    stored = response.ok;
  } catch {
    // The page says that it is not confirmed.
  }
  clearTimeout(slow);
  if (stored) click.until = Date.now() + DOUBLE_CLICK_MS;
  show(html);
  return stored;
}

// A plain "done" goes by itself. What must be read out or acted on stays until it is closed.
function show(html) {
  answer.hidden = false;
  reply.innerHTML = html;
  clearTimeout(fading);
  if (!reply.querySelector(".problem, .aloud")) fading = setTimeout(() => (answer.hidden = true), SHOWN_MS);
}

function textOf(form) {
  const filled = [...form.querySelectorAll("input")].filter((input) => input.value.trim());
  const words = filled.map((input) => (input.dataset.prefix ?? "") + input.value.trim());
  return words.length ? [form.dataset.command, ...words].join(" ").trim() : "";
}

// What has been typed since is kept.
function clearIfSaid(form, text) {
  if (form && textOf(form) === text) {
    form.reset();
    preview();
  }
}

addEventListener("click", async ({ target }) => {
  const button = target.closest("[data-say]");
  if (!button) return;
  const { say: text, first, anywhere } = button.dataset;
  if (first && !(await say(first))) return;
  if (await say(text, anywhere === undefined ? {} : { incident: "" })) clearIfSaid(line, text);
});

addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.dataset.command === undefined) return;
  event.preventDefault();
  const text = textOf(form);
  if (!text) form.querySelector("input").focus();
  else if (await say(text)) clearIfSaid(form, text);
});

byId("dismiss").addEventListener("click", () => (answer.hidden = true));
addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && byId("ringing").hidden) answer.hidden = true;
}, true);

async function preview() {
  if (!line) return;
  const text = textOf(line);
  const response = text && (await post("preview", { text }).catch(() => null));
  const html = response?.ok ? await response.text() : "";
  if (text === textOf(line)) morph(byId("preview"), html);
}

line?.addEventListener("input", () => {
  clearTimeout(pause);
  pause = setTimeout(preview, PREVIEW_MS);
});
