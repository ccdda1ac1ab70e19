"use strict";
// Draws one state at a time, so a step costs the same in a run of any length.
// Everything that came from the program reaches the page as a text node, never as markup.

const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const last = data.states.length - 1;

// Spans count code points, as Python does.
const sources = data.sources.map(([name, text]) => ({ name, points: Array.from(text) }));

const schemas = new Map(data.schemas);

const SOURCE_WINDOW = 4000; // characters
const LISTING_WINDOW = 100; // lines
const OUTPUT_WINDOW = 4000; // characters
const CELL_WIDTH = 34; // characters
const POPPED_SHOWN = 3; // cells

let output = "";
const printed = data.states.map((row) => (output += row.at(-1)).length);

let current = 0;

function stateAt(index) {
  const [rule, code, type, parts, place, line] = data.states[index];
  const stacks = parts.map(([stack, popped, pushed]) => {
    const [name, cells, more] = data.stacks[stack];
    return { name, cells: cells.map((cell) => data.cells[cell]), more, popped, pushed };
  });
  return { rule: data.texts[rule], control: [code, type], stacks, place, line };
}

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function typed([value, type], width = Infinity) {
  const [whole, points] = [data.texts[value], Array.from(data.texts[value])];
  const shown = element("span", "", points.length > width ? points.slice(0, width).join("") + "…" : whole);
  if (points.length > width) shown.title = whole;
  if (data.texts[type] === null) return [shown];
  const parts = (": " + data.texts[type]).split(/(->)/);
  const words = parts.map((part) => (part === "->" ? element("span", "arrow", part) : part));
  return [shown, " ", element("span", "type", ...words)];
}

// A range around a position that moves only when the position leaves its middle third.
function windowAround(position, size, length) {
  const block = Math.floor(position / size);
  return [Math.max(0, (block - 1) * size), Math.min(length, (block + 2) * size)];
}

// Scrolls the pane, and not the page, until the node's first line is in sight.
function reveal(pane, node) {
  const top = node.offsetTop - pane.scrollTop;
  if (top < 0 || top > pane.clientHeight - 40) pane.scrollTop += top - pane.clientHeight / 3;
}

function drawSource(place) {
  const [source, start, end, line, column] = place ?? [0, 0, 0];
  const { name, points } = sources[source];
  const [from, to] = windowAround(start, SOURCE_WINDOW, points.length);
  const text = (a, b) => points.slice(a, Math.min(b, to)).join("");
  const mark = element("mark", "", text(start, end));
  const [before, after] = [from > 0 ? "…" : "", to < points.length ? "…" : ""];
  $("source").replaceChildren(before + text(from, start), place ? mark : "", text(end, to) + after);
  $("place").textContent = place ? `${source ? name + ", " : ""}line ${line}, column ${column}` : "";
  if (place) reveal($("source"), mark);
}

function drawListing(next, previous) {
  const [from, to] = windowAround(next ?? previous ?? 0, LISTING_WINDOW, data.listing.length);
  const lines = data.listing.slice(from, to).map((text, offset) => {
    const line = element("li", "", text);
    line.value = from + offset + 1;
    line.classList.toggle("next", from + offset === next);
    line.classList.toggle("previous", from + offset === previous);
    return line;
  });
  $("listing").replaceChildren(...lines);
  if (lines[next - from] && next !== null) reveal($("listing"), lines[next - from]);
}

function drawStack({ name, cells, more, popped, pushed }, before) {
  const gone = before?.stacks.find((stack) => stack.name === name)?.cells.slice(0, popped) ?? [];
  const item = (cell, kind) => element("li", kind, ...typed(cell, CELL_WIDTH));
  const items = [
    ...gone.slice(0, POPPED_SHOWN).map((cell) => item(cell, "popped")),
    ...(gone.length > POPPED_SHOWN ? [element("li", "popped", "…")] : []),
    ...cells.map((cell, depth) => item(cell, depth < pushed ? "cell pushed" : "cell")),
    ...(more || !cells.length ? [element("li", "edge", more ? "⋮" : "∅")] : []),
  ];
  return element("section", "", element("h2", "", name), element("ol", "", ...items));
}

function effectOf({ name, popped, pushed }) {
  const moves = [popped && `−${popped}`, pushed && `+${pushed}`].filter(Boolean);
  return moves.length ? [[name, ...moves].join("\u00a0")] : [];
}

function draw() {
  const state = stateAt(current);
  const before = current > 0 ? stateAt(current - 1) : null;
  const finished = current === last && data.finished;
  const count = (index) => (data.first + index).toLocaleString("en");
  $("position").textContent = `Step ${count(current)} of ${count(last)}`;
  $("position").style.minWidth = `${8 + 2 * count(last).length}ch`;
  $("slider").value = current;
  $("first").disabled = $("back").disabled = current === 0;
  $("last").disabled = $("next").disabled = current === last;
  $("rule").textContent = state.rule ?? "none yet";
  $("schema").textContent = schemas.get(state.rule) ?? "";
  $("effect").textContent = state.stacks.flatMap(effectOf).join(", ");
  $("control-title").textContent = finished ? "result" : "in control";
  $("control").replaceChildren(...typed(state.control));
  $("stacks").replaceChildren(...state.stacks.map((stack) => drawStack(stack, before)));
  $("output").textContent = output.substring(printed[current] - OUTPUT_WINDOW, printed[current]);
  $("output").scrollTop = $("output").scrollHeight;
  if ($("error")) $("error").hidden = current !== last;
  if (sources.length) drawSource(state.place);
  drawListing(state.line, before?.line);
}

// The address names the step, so that a link can. Browsers limit how often it may change.
let pendingAddress;

function go(index) {
  current = Math.max(0, Math.min(last, index));
  draw();
  clearTimeout(pendingAddress);
  pendingAddress = setTimeout(() => history.replaceState(null, "", "#" + (data.first + current)), 300);
}

function followAddress() {
  go((parseInt(location.hash.slice(1), 10) || 0) - data.first);
}

const MOVES = {
  ArrowLeft: -1, ArrowRight: 1, PageUp: -100, PageDown: 100, Home: -Infinity, End: Infinity,
};

document.addEventListener("keydown", (event) => {
  if (!(event.key in MOVES) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go(current + MOVES[event.key]);
});
$("first").addEventListener("click", () => go(0));
$("back").addEventListener("click", () => go(current - 1));
$("next").addEventListener("click", () => go(current + 1));
$("last").addEventListener("click", () => go(last));
$("slider").addEventListener("input", () => go($("slider").valueAsNumber));
window.addEventListener("hashchange", followAddress);

$("slider").max = last;
$("source-pane").hidden = !sources.length;
$("listing-pane").hidden = !data.listing.length;
$("program").hidden = !sources.length && !data.listing.length;
$("schema").hidden = !schemas.size;
$("output-pane").hidden = !output;
followAddress();
