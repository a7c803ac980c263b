// Sends what the user does to the server, and patches the page with the screen that comes back.
"use strict";

document.documentElement.lang = "en";

const screenRoot = document.getElementById("screen");
const progressBox = document.getElementById("progress");
const uploadInput = document.getElementById("upload");
const beingEdited = new WeakSet();
let editsSent = 0;
let optionToFind = null;
let isStopped = false;
let lastInput = "";
for (const type of ["keydown", "pointerdown"]) addEventListener(type, () => (lastInput = type), true);

// The server keeps a tab's work under a secret, which outlives a reload and no other tab has.
document.getElementById("resumes").value = sessionStorage.getItem("secret") ?? "";

function showProgress({task = "Working", done = 0, total = 0}) {
  const [text, bar, stop] = progressBox.children;
  text.textContent = total ? `${task}: ${done} of ${total}` : `${task}…`;
  if (total) Object.assign(bar, {max: total, value: done});
  else bar.removeAttribute("value");
  stop.hidden = !total; // only work that counts its steps can be stopped between them
}

function setBusy(isBusy) {
  if (isBusy && screenRoot.ariaBusy !== "true") showProgress({});
  screenRoot.ariaBusy = String(isBusy);
  progressBox.hidden = !isBusy;
}

function send(action) {
  setBusy(true);
  screenRoot.classList.remove("drawing");
  const command = screenRoot.querySelector("main")?.dataset.command;
  Shiny.setInputValue("edit", {action: {...action, command}, number: ++editsSent}, {priority: "event"});
}

// Patching, unlike replacing, keeps the focus, the scroll, open folds and half-typed text.
function patchChildren(old, fresh) {
  const children = [...fresh.childNodes];
  children.forEach((child, i) => {
    if (old.childNodes[i]) patch(old.childNodes[i], child);
    else old.append(child);
  });
  while (old.childNodes.length > children.length) old.lastChild.remove();
}

function patch(old, fresh) {
  if (old.nodeName !== fresh.nodeName || old.dataset?.key !== fresh.dataset?.key) {
    return old.replaceWith(fresh);
  }
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  const {value, checked} = fresh;
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const wanted = fresh.getAttribute(name);
    // An old figure stays, faded, until the new one is drawn.
    if (name === "src" && "undrawn" in fresh.dataset) continue;
    if (name === "open" || wanted === old.getAttribute(name)) continue;
    if (wanted === null) old.removeAttribute(name);
    else old.setAttribute(name, wanted);
  }
  if (old.matches("form")) return;
  patchChildren(old, fresh);
  if (old.matches("input, select") && !beingEdited.has(old)) {
    if (old.type === "checkbox") old.checked = checked;
    else if (old.value !== value) old.value = value;
  }
}

function showScreen({html, answered, secret, isWhole}) {
  sessionStorage.setItem("secret", secret);
  if (answered < editsSent) return;
  const fresh = document.createElement("template");
  fresh.innerHTML = html;
  const shownView = document.getElementById("results");
  const askedBefore = screenRoot.querySelector(".asking form");
  patchChildren(screenRoot, fresh.content);
  if (document.getElementById("results") !== shownView || screenRoot.querySelector(".problem")) {
    document.getElementById("main").scrollTop = 0;
  }
  for (const heading of screenRoot.querySelectorAll(".yc-sortable th")) heading.tabIndex = 0;
  // The rule's length is what is typed next, also after another lake is chosen with the mouse.
  const isByKeyboard = document.activeElement.matches("aside *") && lastInput === "keydown";
  if (askedBefore !== screenRoot.querySelector(".asking form") && !isByKeyboard) {
    screenRoot.querySelector(".asking [name=first]")?.focus();
  }
  if (optionToFind) revealOption(optionToFind);
  optionToFind = null;
  screenRoot.classList.toggle("drawing", !isWhole);
  if (isWhole) setBusy(false);
}

function revealOption(name) {
  const named = option => screenRoot.querySelector(`:is(aside, .toolbar) [data-option="${option}"]`);
  const field = named(name) ?? named(name.split(".")[0]);
  if (!field) return;
  for (let fold = field; (fold = fold.closest("details")); fold = fold.parentElement) fold.open = true;
  field.scrollIntoView({block: "center"});
  field.querySelector("input, select")?.focus();
  field.animate({background: ["#ffe08a", "#ffe08a", "transparent"]}, 2000);
}

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const direction = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.ariaSort = null;
  heading.ariaSort = direction > 0 ? "ascending" : "descending";
  const compare = (a, b) => heading.matches(".t")
    ? direction * a.textContent.localeCompare(b.textContent, undefined, {numeric: true})
    : !a.dataset.key - !b.dataset.key || direction * (a.dataset.key - b.dataset.key) || 0;
  const cell = row => row.cells[heading.cellIndex];
  body.append(...[...body.rows].sort((a, b) => compare(cell(a), cell(b))));
}

function chooseFiles(option) {
  Shiny.setInputValue("upload_for", option);
  uploadInput.click();
}

const actionOf = element => JSON.parse(element.dataset.act);
const closeDownloads = () => screenRoot.querySelector(".downloads")?.removeAttribute("open");

document.addEventListener("click", event => {
  const target = event.target.closest("button, a[href^='#population-'], .yc-sortable th");
  if (!event.target.closest(".downloads summary")) closeDownloads();
  if (!target) return;
  if (target.dataset.act) send(actionOf(target));
  else if ("upload" in target.dataset) chooseFiles(target.dataset.upload);
  else if (target.dataset.goto) send({do: "find", option: (optionToFind = target.dataset.goto)});
  else if (target.matches("th")) sortBy(target);
  else if (target.matches("a")) {
    event.preventDefault();
    send({do: "open_population", position: Number(target.hash.split("-")[1])});
  }
});

document.addEventListener("keydown", event => {
  const {key, target} = event;
  // In a closed menu an arrow key chooses at once, which here would add a column.
  if (key.startsWith("Arrow") && target.matches("select.adder") && target.showPicker) {
    event.preventDefault();
    target.showPicker();
  }
  if (key === "Escape") closeDownloads();
  if (key === "Enter" && target.matches(".yc-sortable th")) sortBy(target);
});

function commit(control) {
  beingEdited.delete(control);
  send({...actionOf(control), value: control.type === "checkbox" ? control.checked : control.value});
}

screenRoot.addEventListener("input", ({target}) => {
  beingEdited.add(target);
  if (target.type === "range") {
    target.closest("label").querySelector("b").textContent = Number(target.value).toFixed(2);
  }
});

screenRoot.addEventListener("change", ({target}) => target.dataset.act && commit(target));
screenRoot.addEventListener("focusout", ({target}) => beingEdited.delete(target));

screenRoot.addEventListener("submit", event => {
  event.preventDefault();
  send({...actionOf(event.target), ...Object.fromEntries(new FormData(event.target))});
});

// Captured, so that a file that is too large is stopped before Shiny sends it.
document.addEventListener("change", event => {
  if (event.target !== uploadInput || !uploadInput.files.length) return;
  const large = [...uploadInput.files].find(file => file.size > screenRoot.dataset.mostBytes);
  if (large) {
    event.stopPropagation();
    uploadInput.value = "";
    return send({do: "too_large", name: large.name});
  }
  setBusy(true);
}, true);

// Captured too, to take the place of Shiny's own small drop zone.
for (const type of ["dragenter", "dragover", "dragleave", "drop"]) {
  window.addEventListener(type, event => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", type === "dragenter" || type === "dragover");
    if (type !== "drop") return;
    const chosen = new DataTransfer();
    for (const item of event.dataTransfer.items) {
      if (item.kind === "file" && !item.webkitGetAsEntry()?.isDirectory) chosen.items.add(item.getAsFile());
    }
    Shiny.setInputValue("upload_for", "");
    uploadInput.files = chosen.files;
    uploadInput.dispatchEvent(new Event("change", {bubbles: true}));
  }, true);
}

// A page cannot tell a reload from being closed, so it asks before both.
window.addEventListener("beforeunload", event => {
  if (!isStopped && screenRoot.querySelector("main")?.dataset.unsaved === "true") event.preventDefault();
});
window.addEventListener("pagehide", () => isStopped || Shiny.shinyapp.sendInput({leaving: true}));
window.addEventListener("pageshow", event => event.persisted && location.reload());

Shiny.addCustomMessageHandler("screen", showScreen);
Shiny.addCustomMessageHandler("progress", showProgress);
Shiny.addCustomMessageHandler("download", ({address, name}) => {
  Object.assign(document.createElement("a"), {href: address, download: name}).click();
});
$(document).on("shiny:sessioninitialized", () => send({do: "show"}));
$(document).on("shiny:disconnected", () => {
  isStopped = true;
  progressBox.hidden = true;
  document.getElementById("stopped").hidden = false;
});
