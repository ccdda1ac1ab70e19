// The tables that page.py wrote, as objects.
// Everything that came from the program reaches the page as a text node, never as markup.

const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const last = data.states.length - 1;
const textAt = (index) => data.texts[index] ?? null;

// Spans count code points, as Python does.
const sources = data.sources.map(([name, text]) => {
  const points = Array.from(text);
  const starts = [0];
  points.forEach((point, offset) => point === "\n" && starts.push(offset + 1));
  return { name, points, starts };
});

const positions = data.positions.map(([place, line, columns, within, borrowed, stop, entry]) => {
  const [source, start, end, row, column] = place ?? [];
  const span = place && { source, start, end, line: row, column };
  return { span, line, columns, within: textAt(within), borrowed, stop, entry: textAt(entry) };
});

function cellAt(index) {
  const [value, type, name, inside] = data.cells[index];
  return { value: textAt(value), type: textAt(type), name: textAt(name), inside };
}

function stackAt(index) {
  const [name, cells, more] = data.stacks[index];
  return { name: textAt(name), cells: cells.map(cellAt), more };
}

function insideAt(index) {
  const [kind, parts, position] = data.insides[index];
  const read = (part) => (Array.isArray(part) ? textAt(part[0]) : stackAt(part));
  return { kind, parts: parts.map(read), position: positions[position] };
}

let output = "";
const states = data.states.map(([rule, control, stacks, position, frames, globals, value, printed]) => ({
  rule: textAt(rule), control, stacks, position: positions[position], frames, globals, value,
  printed: (output += printed).length,
}));

function stacksOf(state) {
  return state.stacks.map(([stack, popped, pushed]) => ({ ...stackAt(stack), popped, pushed }));
}

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function placeOf({ span, within, borrowed }) {
  if (borrowed) return `in ${within ?? "a definition"} of the library`;
  const file = span?.source ? sources[span.source].name : null;
  return [within && `in ${within}`, file, span && `line ${span.line}`].filter(Boolean).join(", ");
}
