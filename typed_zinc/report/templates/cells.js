// Stacks and their cells. A closure, a frame or a long value opens, and stays open from step to step.

const SHORT = 32; // characters of a cell that need not open
const TREE_WIDTH = 36; // characters
const POPPED_SHOWN = 2; // cells

const opened = new Set();

// Breaks a value after its separators, outermost first, until each line fits.
function laidOut(text) {
  const root = { parts: [], size: 0 };
  const open = [root];
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.\d*)'|\[\||\|\]|[,;] |[^]/g)) {
    if (/^(\(|\[\|?|\{)$/.test(token)) open.at(-1).parts.push(open[open.push({ parts: [], size: 0 }) - 1]);
    open.at(-1).parts.push(token);
    for (const group of open) group.size += token.length;
    if (/^(\)|\|?\]|\})$/.test(token) && open.length > 1) open.pop();
  }
  const lines = [""];
  const write = ({ parts, size }, depth) => {
    const indent = "  ".repeat(Math.min(depth, 20));
    const broken = depth > 0 && lines.at(-1).length + size > Math.max(TREE_WIDTH, indent.length + 20);
    const flat = parts.every((part) => !part.parts); // Numbers and words fill their lines.
    for (const part of parts) {
      if (part.parts) write(part, depth + 1);
      else lines[lines.length - 1] += part;
      const full = !flat || lines.at(-1).length > TREE_WIDTH - 8;
      if (broken && full && (part === ", " || part === "; ")) lines.push(indent);
    }
  };
  write(root, 0);
  return element("pre", "tree", lines.map((line) => line.trimEnd()).join("\n"));
}

function typeOf(cell) {
  return cell.type === null ? [] : [" ", element("span", "type", `: ${cell.type}`)];
}

function drawInside(cell, path) {
  const { kind, parts, position } =
    cell.inside === null ? { kind: "value", parts: [cell.value] } : insideAt(cell.inside);
  const drawn = parts.flatMap((part) => {
    if (typeof part !== "string") {
      if (!part.cells.length) return [element("h3", "", `${part.name} `, element("span", "", "∅"))];
      return [element("h3", "", part.name), drawCells(part, [], path)];
    }
    if (kind === "value") return [laidOut(part)];
    const line = position.line === null ? "" : `from line ${position.line + 1} of the code`;
    const where = [placeOf(position), line].filter(Boolean).join("; ");
    return [element("h3", "", "code ", element("small", "", where)), element("pre", "", part)];
  });
  if (cell.type !== null) drawn.push(element("pre", "type", `: ${cell.type}`));
  return element("div", "inside", ...drawn);
}

function drawRow(tag, cell) {
  const inside = cell.inside === null ? null : insideAt(cell.inside);
  const { within, span, borrowed } = inside?.kind === "frame" ? inside.position : {};
  const line = span && !borrowed && sources[span.source].starts.length > 2 && `line ${span.line}`;
  const frame = [within, line].filter(Boolean).join(", ");
  const label = cell.name === null ? frame && `${frame}:` : `${cell.name} =`;
  const name = label ? [element("span", "name", label), " "] : [];
  const row = element(tag, "row", element("span", "", ...name, cell.value), ...typeOf(cell));
  row.title = row.textContent;
  return row;
}

function drawCell(cell, path) {
  const length = Math.max([cell.name, cell.value].join(" = ").length, cell.type?.length ?? 0);
  if (cell.inside === null && length <= SHORT) return drawRow("div", cell);
  const key = `${path}/${cell.inside ?? cell.value}`;
  const details = element("details", "", drawRow("summary", cell));
  const fill = () => details.children.length < 2 && details.append(drawInside(cell, key));
  if ((details.open = opened.has(key))) fill();
  details.firstChild.addEventListener("click", () => {
    opened[details.open ? "delete" : "add"](key);
    fill();
  });
  return details;
}

function drawCells({ cells, more, pushed = 0 }, gone = [], path = "") {
  const kind = (depth) => (depth < pushed ? "cell pushed" : "cell");
  const popped = gone.slice(0, POPPED_SHOWN).map((cell) => element("li", "popped", drawRow("div", cell)));
  if (gone.length > POPPED_SHOWN) popped[1] = element("li", "popped", `and ${gone.length - 1} more`);
  return element(
    "ol", "cells", ...popped,
    ...cells.map((cell, depth) => element("li", kind(depth), drawCell(cell, path))),
    ...(more || !cells.length ? [element("li", "edge", more ? "⋮" : "∅")] : []),
  );
}

function drawStacks(stacks, before, frames) {
  const sections = stacks.map((stack) => {
    const gone = before.find(({ name }) => name === stack.name)?.cells.slice(0, stack.popped);
    const count = stack.more && stack.name === "dump" && frames > stack.cells.length;
    const remark = count ? [" ", element("small", "", `${frames.toLocaleString("en")} frames`)] : [];
    return element("section", "", element("h2", "", stack.name, ...remark), drawCells(stack, gone));
  });
  $("stacks").style.gridTemplateRows = `${"auto ".repeat(Math.max(0, stacks.length - 2))}1fr`;
  $("stacks").replaceChildren(...sections);
}
