// The text that spreadsheets put on the clipboard: tabs between cells, line ends between rows.

// Excel quotes a cell only if it holds a tab or a line end, and leaves any other quotation marks as they are.
function quotedCell(text, start) {
  if (text[start] !== '"') return null;
  let end = text.indexOf('"', start + 1);
  while (end >= 0 && text[end + 1] === '"') end = text.indexOf('"', end + 2);
  if (end < 0 || !["\t", "\n", undefined].includes(text[end + 1])) return null;
  const inside = text.slice(start + 1, end);
  return /[\t\n]|""/.test(inside) ? { cell: inside.replaceAll('""', '"'), end: end + 1 } : null;
}

function plainCell(text, start) {
  let end = start;
  while (end < text.length && text[end] !== "\t" && text[end] !== "\n") end++;
  return { cell: text.slice(start, end), end };
}

/** Rows of cells, all of one length. */
export function readTabbed(pasted) {
  const text = pasted.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const rows = [[]];
  for (let start = 0; start <= text.length; ) {
    const { cell, end } = quotedCell(text, start) ?? plainCell(text, start);
    rows.at(-1).push(cell);
    if (text[end] === "\n") rows.push([]);
    start = end + 1;
  }
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  return rows.map((row) => row.concat(Array(width - row.length).fill("")));
}

export function writeTabbed(rows) {
  const quoted = (cell) => (/[\t\n]|^"/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const lines = rows.map((row) => row.map(quoted).join("\t"));
  // An empty last line needs its line end, or it would not be there.
  return lines.join("\r\n") + (lines.at(-1) ? "" : "\r\n");
}
