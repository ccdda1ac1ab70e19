// The source and the code. Only the part near the mark is drawn, however long the program is.

const SOURCE_WINDOW = 20000; // characters
const SOURCE_LINES = 40; // of a source too long to draw whole
const LISTING_WINDOW = 50; // lines

const keyOf = ({ span, stop }) => (span && stop ? `${span.source}:${span.line}` : null);
const reachedLines = new Set(states.map(({ position }) => keyOf(position)));
const reachedCode = new Set(states.map(({ position }) => position.line));

// A range around a position that moves only when the position leaves its middle third.
function windowAround(position, size, length) {
  const block = Math.floor(position / size);
  return [Math.max(0, (block - 1) * size), Math.min(length, (block + 2) * size)];
}

// Scrolls the pane, and not the page, until the node's first line is in sight.
function reveal(pane, node) {
  const top = node.offsetTop - pane.scrollTop;
  if (top < 20 || top > pane.clientHeight - 60) pane.scrollTop += top - pane.clientHeight / 3;
}

function numbered(tag, number, reached, ...children) {
  const line = element(tag, reached ? "line reached" : "line", ...children);
  line.dataset.number = number;
  return line;
}

// Replaces only the lines that differ, since laying out the others again would cost most of a step.
function update(pane, lines) {
  const old = [...pane.children];
  if (old.length !== lines.length) return pane.replaceChildren(...lines);
  lines.forEach((line, index) => line.isEqualNode(old[index]) || old[index].replaceWith(line));
}

// In the library, `span` is where the program last was.
function drawSource(position, span) {
  const { source, start, end, line } = span ?? { source: 0, start: 0, end: 0, line: 1 };
  const { points, starts } = sources[source];
  const [from, to] = windowAround(start, SOURCE_WINDOW, points.length);
  const [top, bottom] = windowAround(line - 1, starts.length > 1000 ? SOURCE_LINES : 1000, starts.length);
  const lines = [];
  for (let row = top; row < bottom; row++) {
    const [first, after] = [starts[row], starts[row + 1] ?? points.length];
    const [left, right] = [Math.max(from, first), Math.min(to, after)];
    if (left >= right) continue;
    const text = (a, b) => points.slice(Math.max(a, left), Math.max(left, Math.min(b, right))).join("");
    const strong = row === line - 1 && span && !position.borrowed;
    const marked = element(strong ? "mark" : "span", strong ? "" : "rest", text(start, end));
    const parts = [left > first ? "…" : "", text(0, start), marked, text(end, right), right < after ? "…" : ""];
    lines.push(numbered("span", row + 1, reachedLines.has(`${source}:${row + 1}`), ...parts));
    if (row === line - 1) marked.id = "here";
  }
  update($("source"), lines);
  $("source").dataset.source = source;
  const column = span && !position.borrowed ? `, column ${span.column}` : "";
  $("place").textContent = placeOf(position) + column;
  if (span && $("here")) reveal($("source"), $("here"));
}

function drawListing({ line: next, columns }, previous) {
  const size = data.listing.length > 3 * LISTING_WINDOW ? LISTING_WINDOW : 3 * LISTING_WINDOW;
  const [from, to] = windowAround(next ?? previous ?? 0, size, data.listing.length);
  const [first, after] = data.running ?? [0, Infinity];
  const lines = data.listing.slice(from, to).map((text, offset) => {
    const index = from + offset;
    const [code, remark] = text.split(/(  -- [^"]*$)/);
    let parts = remark ? [code, element("span", "remark", remark)] : [text];
    if (index === next && columns) {
      const cut = (a, b) => Array.from(text).slice(a, b).join("");
      parts = [cut(0, columns[0]), element("mark", "", cut(...columns)), cut(columns[1])];
    }
    const line = numbered("li", index + 1, reachedCode.has(index), ...parts);
    line.classList.toggle("next", index === next);
    line.classList.toggle("previous", index === previous);
    line.classList.toggle("idle", index < first || index >= after);
    return line;
  });
  update($("listing"), lines);
  const mark = $("listing").querySelector("mark") ?? $("listing").querySelector(".next");
  if (mark) reveal($("listing"), mark);
}
