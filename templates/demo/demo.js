// Asks the demo what is new a few times a second, and shows it. Texts are only ever set as text.

const LOOK_MS = 250;
const MISSES_UNTIL_LOST = 6;
const TRIAGE = /\b(RED|YELLOW|GREEN|BLACK|OK \d+)\b/;

const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const body = document.body;

let shown = {run: "", seen: 0, taken: []};
let signingIn = Promise.resolve();

async function ask(what, details) {
  const response = await fetch(`/demo/${what}`, {
    method: "POST",
    headers: {"Content-Type": "application/json"},
    body: JSON.stringify(details),
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

// A control that fails needs no word of its own: the page says when the demo is gone.
const tell = (what, details) => ask(what, details).catch(() => {});

async function keepLooking() {
  for (let misses = 0; ; await new Promise((wake) => setTimeout(wake, LOOK_MS))) {
    const news = await tell("look", {run: shown.run, seen: shown.seen});
    misses = news ? 0 : misses + 1;
    one("#lost").hidden = misses < MISSES_UNTIL_LOST;
    if (news) show(news);
  }
}

function show(news) {
  if (news.run !== shown.run) beginRun();
  for (const setting of ["plan", "speed"]) {
    if (news[setting] !== shown[setting]) one(`#${setting}`).value = news[setting];
  }
  if (news.advice !== shown.advice) one("#advice").textContent = news.advice;
  shown = news;
  body.dataset.phase = news.phase;
  one("#time").textContent = news.time;
  one("#progress").value = news.progress;
  for (const phone of all(".phone")) showPhone(phone, news);
  for (const tab of all(".tabs button")) {
    tab.classList.toggle("next", news.next.includes(tab.dataset.tab));
  }
  for (const button of all(".take")) {
    button.closest("section").classList.toggle("taken", news.taken.includes(button.dataset.name));
  }
}

function beginRun() {
  for (const list of all(".texts, .unread")) list.replaceChildren();
  sessionStorage.clear(); // the board remembers there which alarms have been seen
  showBoard(one(".views [aria-pressed=true]"));
}

function showPhone(phone, news) {
  const list = one(".texts", phone);
  const wasAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 40;
  const texts = news.texts.filter((text) => text.role === phone.id);
  for (const text of texts) list.append(bubble(text, list.lastElementChild));
  showSamples(one(".samples", phone), news.samples[phone.id], news.next.includes(phone.id));
  if (wasAtEnd || texts.some((text) => text.theirs)) list.scrollTop = list.scrollHeight;
  const incoming = texts.filter((text) => !text.theirs).length;
  if (incoming && body.dataset.tab !== phone.id) {
    const badge = one(`.tabs [data-tab=${phone.id}] .unread`);
    badge.textContent = Number(badge.textContent) + incoming;
  }
}

function bubble({text, time, theirs, medium}, previous) {
  const element = one("#text").content.firstElementChild.cloneNode(true);
  element.classList.add(theirs ? "sent" : "received", `by-${medium}`);
  one("time", element).textContent = time;
  if (previous && one("time", previous).textContent === time) previous.classList.add("same-minute");
  one("p", element).append(...text.split(TRIAGE).map((part, i) => (i % 2 ? marked(part) : part)));
  return element;
}

function marked(word) {
  const element = document.createElement("b");
  element.className = word.split(" ")[0].toLowerCase();
  element.textContent = word;
  return element;
}

// A button that is still offered is left in place, so that it keeps focus and a click lands.
function showSamples(box, samples, isNext) {
  for (const button of all("button", box)) {
    if (samples.includes(button.textContent)) continue;
    if (button === document.activeElement) one(".texts", box.parentElement).focus();
    button.remove();
  }
  samples.forEach((text, i) => {
    const button = all("button", box).find((b) => b.textContent === text) ?? sample(text);
    button.classList.toggle("next", isNext && i === 0);
    if (box.children[i] !== button) box.insertBefore(button, box.children[i] ?? null);
  });
}

function sample(text) {
  const button = document.createElement("button");
  button.type = "button";
  button.textContent = text;
  button.addEventListener("click", () => say(button.closest(".phone"), text));
  return button;
}

async function say(phone, text) {
  const wasSent = Boolean(await tell("say", {role: phone.id, text}));
  one(".problem", phone).hidden = wasSent;
  return wasSent;
}

// One browser has one session, so each view signs in afresh, and never two at once.
function showBoard(button) {
  press(button);
  one("#board .take").dataset.name = button.dataset.name;
  const {view} = button.dataset;
  const frame = one("iframe").contentWindow;
  signingIn = signingIn.then(async () => {
    frame.location.replace("about:blank");
    const {link} = await ask("board", {view});
    await fetch(link, {method: "POST", redirect: "manual"});
    frame.location.replace(`/board/${view}`);
  }).catch(() => {});
}

function showTab(button) {
  press(button);
  body.dataset.tab = button.dataset.tab;
  one(".unread", button).replaceChildren();
  showLatest();
}

function showLatest() {
  for (const list of all(".texts")) list.scrollTop = list.scrollHeight;
}

function press(button) {
  for (const each of button.parentElement.children) each.setAttribute("aria-pressed", each === button);
}

function on(selector, event, handle) {
  for (const element of all(selector)) element.addEventListener(event, (e) => handle(element, e));
}

on("#play", "click", () => tell("drill", {action: shown.phase === "playing" ? "pause" : "play"}));
on("#start-over", "click", () => tell("drill", {action: "start_over"}));
on("#plan", "change", (select) => tell("drill", {plan: select.value}));
on("#speed", "change", (select) => tell("drill", {speed: Number(select.value)}));
on(".views button", "click", showBoard);
on(".tabs button", "click", showTab);
on(".take", "click", ({dataset: {name}}) => tell("take", {name, taken: !shown.taken.includes(name)}));
on(".phone form", "submit", async (form, event) => {
  event.preventDefault();
  const box = form.elements.text;
  const text = box.value;
  box.value = "";
  if (text.trim() && !(await say(form.closest(".phone"), text))) box.value ||= text;
});
addEventListener("resize", showLatest);

keepLooking();
