// The Markdown that the chapter editor's buttons and a paste write.

/** Rows of texts, the first being the head. */
export function tableOf(rows) {
  const width = Math.max(...rows.map((row) => row.length));
  const cell = (text = "") => text.trim().replace(/[\\|*_`]/g, "\\$&").replace(/\s*\n\s*/g, " ");
  const line = (row) => `| ${Array.from({ length: width }, (_, at) => cell(row[at])).join(" | ")} |`;
  return [line(rows[0]), `|${" --- |".repeat(width)}`, ...rows.slice(1).map(line)].join("\n");
}

/** Cells as `{text, across, down}` to rows in which each stands under its column. One that is merged downwards repeats. */
export function unmerged(rows) {
  const placed = rows.map(() => []);
  rows.forEach((row, top) => {
    let left = 0;
    for (const { text, across = 1, down = 1 } of row) {
      while (placed[top][left] !== undefined) left++;
      for (const line of placed.slice(top, top + down)) for (let at = 0; at < across; at++) line[left + at] = at ? "" : text;
    }
  });
  return placed.map((row) => Array.from(row, (text) => text ?? ""));
}

/** With the empty lines that make it a block of its own between these texts. */
export function asBlock(block, before, after) {
  const lacking = (breaks) => "\n".repeat(Math.max(0, 2 - breaks.length));
  return (before && lacking(before.match(/\n*$/)[0])) + block + lacking(after.match(/^\n*/)[0]);
}

/** Each line with the mark before it; or without, if all have it. */
export function markLines(text, mark) {
  const lines = text.split("\n");
  const marked = lines.every((line) => line.startsWith(mark));
  return lines.map((line) => (marked ? line.slice(mark.length) : mark + line)).join("\n");
}

/** Markdown takes no space just inside the marks. */
export const wrapped = (text, mark) => text.replace(/^(\s*)(.*?)(\s*)$/s, (_, lead, words, tail) => lead + mark + (words || "text") + mark + tail);
