// Changes a part of the page in place, so that focus, scrolling and open details are kept.

const SETTLE_MS = 600;

export const byId = (id) => document.getElementById(id);

export function parse(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content;
}

export function morph(element, html) {
  morphChildren(element, parse(html));
}

export function morphNode(node, wanted) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.nodeValue !== wanted.nodeValue) node.nodeValue = wanted.nodeValue;
    return;
  }
  for (const name of node.getAttributeNames()) {
    if (!wanted.hasAttribute(name) && name !== "open") node.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  morphChildren(node, wanted);
}

function morphChildren(parent, wanted) {
  const spare = new Map();
  for (const child of parent.childNodes) {
    const key = keyOf(child);
    if (!spare.has(key)) spare.set(key, []);
    spare.get(key).push(child);
  }
  const children = [...wanted.childNodes].map((child) => {
    const old = spare.get(keyOf(child))?.shift();
    if (old) morphNode(old, child);
    return old ?? child;
  });
  for (const unused of [...spare.values()].flat()) unused.remove();
  arrange(parent, children);
}

// A button that would say something else is another button, so a key press never lands on it.
function keyOf(node) {
  return `${node.nodeName} ${node.dataset?.key ?? node.dataset?.say ?? node.dataset?.alarm ?? ""}`;
}

// Moving a node takes its focus, so all the others move around the one that has it.
export function arrange(parent, children) {
  let next = parent.firstChild;
  for (const child of children) {
    if (child === next || (child.parentNode === parent && child.contains(document.activeElement))) {
      next = child.nextSibling;
    } else {
      parent.insertBefore(child, next);
    }
  }
}

// A button that has just slid under the pointer takes no click meant for the one that was there.
export function steadily(change) {
  const buttons = () => [...document.querySelectorAll("main [data-say]")];
  const before = new Map(buttons().map((button) => [button, button.getBoundingClientRect()]));
  change();
  for (const button of buttons()) {
    const now = button.getBoundingClientRect();
    const covers = ([other, was]) => other !== button && overlap(was, now);
    if ([...before].some(covers)) {
      button.animate({ pointerEvents: ["none", "none"], filter: ["saturate(0)", "none"] }, SETTLE_MS);
    }
  }
}

function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}
