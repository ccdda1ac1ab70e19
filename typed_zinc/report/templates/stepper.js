// Moves through the run. It draws one state at a time, so a step costs the same in any run.

const OUTPUT_WINDOW = 4000; // characters

const schemas = new Map(data.schemas);
const calls = new Set(data.calls);

let current = 0;

function effectOf({ name, popped, pushed }) {
  const moves = [popped && `−${popped}`, pushed && `+${pushed}`].filter(Boolean);
  return moves.length ? [[name, ...moves].join("\u00a0")] : [];
}

function drawGlobals() {
  const { globals } = states[current];
  $("globals-pane").hidden = globals === null;
  if (globals !== null && $("globals").open) $("globals").lastChild.replaceChildren(drawCells(stackAt(globals)));
}

function draw() {
  const [state, before] = [states[current], states[current - 1]];
  const [stacks, control] = [stacksOf(state), cellAt(state.control)];
  const count = (index) => (data.first + index).toLocaleString("en");
  $("position").textContent = `Step ${count(current)} of ${count(last)}`;
  $("position").style.minWidth = `${7 + 2 * count(last).length}ch`;
  $("slider").value = current;
  $("first").disabled = $("back").disabled = current === 0;
  $("last").disabled = $("next").disabled = current === last;
  $("rule").textContent = state.rule ?? "none yet";
  $("schema").textContent = schemas.get(state.rule) ?? "";
  $("effect").textContent = stacks.flatMap(effectOf).join(", ");
  $("control-title").textContent = current === last && data.finished ? "result" : "in control";
  const inside = state.value === null ? [] : [drawInside({ inside: state.value, type: null }, "result")];
  $("control").replaceChildren(control.value, ...typeOf(control));
  $("result").replaceChildren(...inside);
  drawStacks(stacks, before ? stacksOf(before) : [], state.frames);
  drawGlobals();
  $("output").textContent = output.substring(state.printed - OUTPUT_WINDOW, state.printed);
  $("output").scrollTop = $("output").scrollHeight;
  if ($("error")) $("error").hidden = current !== last;
  const own = state.position.borrowed ? states[find(-1, (at) => !at.position.borrowed)] : state;
  if (sources.length) drawSource(state.position, own?.position.span);
  drawListing(state.position, before?.position.line);
}

// The address names the step, so that a link can. Browsers limit how often it may change.
let pendingAddress;

function go(index) {
  current = Math.max(0, Math.min(last, index));
  $("notice").hidden = true;
  draw();
  clearTimeout(pendingAddress);
  pendingAddress = setTimeout(() => history.replaceState(null, "", "#" + (data.first + current)), 300);
}

function notify(text) {
  $("notice").textContent = text;
  $("notice").hidden = false;
}

// The nearest state in a direction, 1 or -1, that passes the test.
function find(direction, test) {
  for (let index = current + direction; index >= 0 && index <= last; index += direction) {
    if (test(states[index], states[index - 1])) return index;
  }
}

function stepOut(direction) {
  go(find(direction, (state) => state.frames < states[current].frames) ?? direction * Infinity);
}

// A call in tail position pushes no frame: what follows it is the frame that is there already.
function stepOver(direction) {
  if (direction > 0 && calls.has(states[current + 1]?.rule)) return stepOut(direction);
  go(find(direction, (state) => state.frames <= states[current].frames) ?? direction * Infinity);
}

function runTo(direction, what, arrives, start) {
  const index = find(direction, arrives);
  if (index !== undefined) return go(index);
  const hint = start && (data.first > 0 || !data.finished) ? ` To record from there: --start ${start}` : "";
  notify(`${what} is not reached ${direction > 0 ? "later" : "earlier"} in these steps.${hint}`);
}

// To arrive is to come from another line, or to come round to the instruction that runs now.
function runToLine(direction, source, line) {
  const heads = ({ span, within, borrowed }) => within && !borrowed && span?.source === source && span.line === line;
  const head = !reachedLines.has(`${source}:${line}`) && positions.find(heads);
  if (head) return runToFunction(direction, head.within);
  const on = (state) => state && keyOf(state.position) === `${source}:${line}`;
  const again = (state, before) => state.position === states[current].position && state.position !== before.position;
  const start = source > 0 ? `${sources[source].name}:${line}` : line;
  runTo(direction, `Line ${line}`, (state, before) => on(state) && (!on(before) || again(state, before)), start);
}

const hasEntries = positions.some(({ entry }) => entry !== null);

function entered(state, before) {
  const { entry, within } = state.position;
  if (hasEntries) return entry;
  return within === before?.position.within ? null : within;
}

function runToFunction(direction, name) {
  runTo(direction, name, (state, before) => `.${entered(state, before) ?? ""}`.endsWith(`.${name}`), name);
}

function runToTarget(direction) {
  const target = $("target").value.trim();
  const [, file, line] = target.match(/^(?:(.+):)?(\d+)$/) ?? [];
  const source = file ? sources.findIndex(({ name }) => `/${name}`.endsWith(`/${file}`)) : 0;
  if (line && source >= 0) runToLine(direction, source, Number(line));
  else if (target) runToFunction(direction, target);
}

function followAddress() {
  go((parseInt(location.hash.slice(1), 10) || 0) - data.first);
}

const MOVES = {
  ArrowLeft: -1, ArrowRight: 1, PageUp: -100, PageDown: 100, Home: -Infinity, End: Infinity,
};
const JUMPS = { o: stepOver, u: stepOut };
const directionOf = (event) => (event.shiftKey ? -1 : 1);

document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.target === $("target")) {
    if (event.key === "Enter") runToTarget(directionOf(event));
    return;
  }
  const jump = JUMPS[event.key?.toLowerCase()];
  if (!jump && !(event.key in MOVES)) return;
  event.preventDefault();
  jump ? jump(directionOf(event)) : go(current + MOVES[event.key]);
});

function onLine(pane, action) {
  $(pane).addEventListener("click", (event) => {
    const line = event.target.closest(".line");
    if (line && (event.shiftKey || getSelection().isCollapsed)) action(directionOf(event), Number(line.dataset.number));
  });
}

onLine("source", (direction, line) => runToLine(direction, Number($("source").dataset.source), line));
onLine("listing", (direction, line) =>
  runTo(direction, `Line ${line} of the code`, (state) => state.position.line === line - 1),
);
$("first").addEventListener("click", () => go(0));
$("back").addEventListener("click", () => go(current - 1));
$("next").addEventListener("click", () => go(current + 1));
$("over").addEventListener("click", (event) => stepOver(directionOf(event)));
$("out").addEventListener("click", (event) => stepOut(directionOf(event)));
$("last").addEventListener("click", () => go(last));
$("slider").addEventListener("input", () => go($("slider").valueAsNumber));
$("globals").addEventListener("toggle", drawGlobals);
window.addEventListener("hashchange", followAddress);

const functions = new Set(states.map((state, index) => entered(state, states[index - 1])));
$("functions").append(...[...functions].filter(Boolean).sort().map((name) => new Option(name)));
$("slider").max = last;
$("source-pane").hidden = $("target").hidden = !sources.length;
$("listing-pane").hidden = !data.listing.length;
$("program").hidden = !sources.length && !data.listing.length;
$("schema").hidden = !schemas.size;
$("output-pane").hidden = !output;
followAddress();
