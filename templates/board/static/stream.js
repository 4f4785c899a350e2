// Holds the event stream open, and says so loudly when it is not.

import { byId } from "./morph.js";

const SILENCE_MS = 8000; // the gateway speaks every three seconds
const RETRY_MS = 1500;

const lost = byId("lost");

export function listen(onChange) {
  const { view, member } = document.body.dataset;
  const incident = new URLSearchParams(location.search).get("incident") ?? "";
  const address = `events?${new URLSearchParams({ view, member, incident })}`;
  let source, timer;
  let heardAt = new Date();

  function connect() {
    source = new EventSource(address);
    source.onmessage = ({ data }) => {
      heardAt = new Date();
      after(SILENCE_MS, cutOff);
      onChange(JSON.parse(data));
      showLive(true);
    };
    source.addEventListener("reload", () => location.reload());
    source.onerror = () => {
      if (source.readyState === EventSource.CLOSED) reloadIfRefused(address);
      cutOff();
    };
    after(SILENCE_MS, cutOff);
  }

  function cutOff() {
    source.close();
    byId("lost-since").textContent = heardAt.toLocaleTimeString([], { hourCycle: "h23" });
    showLive(false);
    after(RETRY_MS, connect);
  }

  function after(ms, action) {
    clearTimeout(timer);
    timer = setTimeout(action, ms);
  }

  addEventListener("offline", cutOff);
  connect();
}

function showLive(live) {
  lost.hidden = live;
  byId("live").hidden = !live;
  document.body.classList.toggle("cut-off", !live);
}

// An EventSource does not tell why it was turned away.
async function reloadIfRefused(address) {
  const request = new AbortController();
  const response = await fetch(address, { signal: request.signal }).catch(() => null);
  request.abort();
  if ([401, 404].includes(response?.status)) location.reload();
}
