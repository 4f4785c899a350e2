// A new red or an alarm sounds, and stays on the screen, until someone says that it is seen.

import { byId } from "./morph.js";

const EVERY_MS = 2000;
const REMEMBERED = 2000;

const [bar, more, unmute] = ["ringing", "ringing-more", "unmute"].map(byId);
const audio = new AudioContext();
const title = document.title;
const store = `seen by ${document.body.dataset.member}`;
const remembered = sessionStorage.getItem(store);
const seen = new Map(JSON.parse(remembered ?? "[]"));
let repeat = null;

const lines = (which = "") => [...document.querySelectorAll(`[data-alarm]${which}`)];
const rank = (line) => Number(line.dataset.news ?? 0);
const isUnseen = (line) => rank(line) > (seen.get(line.dataset.alarm) ?? -1);

export function ringAlarms() {
  const unseen = lines().filter(isUnseen);
  for (const line of lines()) line.hidden = line !== unseen[0];
  bar.hidden = !unseen.length;
  more.hidden = unseen.length < 2;
  more.firstElementChild.textContent = unseen.length - 1;
  document.title = unseen.length ? `(${unseen.length}) ${title}` : title;
  if (unseen.length && !repeat) {
    repeat = setInterval(beep, EVERY_MS);
    beep();
  } else if (!unseen.length) {
    clearInterval(repeat);
    repeat = null;
  }
}

function markSeen(some) {
  for (const line of some) if (isUnseen(line)) seen.set(line.dataset.alarm, rank(line));
  sessionStorage.setItem(store, JSON.stringify([...seen].slice(-REMEMBERED)));
  ringAlarms();
}

function beep() {
  if (audio.state !== "running") return;
  for (const [step, frequency] of [880, 660, 880].entries()) {
    const at = audio.currentTime + step * 0.18;
    const tone = new OscillatorNode(audio, { frequency, type: "triangle" });
    const volume = new GainNode(audio, { gain: 0.4 });
    volume.gain.setTargetAtTime(0, at + 0.1, 0.015);
    tone.connect(volume).connect(audio.destination);
    tone.start(at);
    tone.stop(at + 0.17);
  }
}

// A browser keeps a page silent until someone has touched it.
audio.onstatechange = () => (unmute.hidden = audio.state === "running");
setTimeout(audio.onstatechange, 300);
for (const touch of ["click", "keydown"]) addEventListener(touch, () => audio.resume());

byId("seen").addEventListener("click", () => markSeen(lines()));
addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && !byId("history").open) markSeen(lines());
});

// The reds that were there before this tab was opened are no news.
markSeen(remembered ? [] : lines("[data-news]"));
