// The Markdown that the chapter editor's buttons and a paste write.

/** Words that print as they stand, within a line. Citations stay citations. */
export const literal = (text) => text.replace(/[\\*`~[\]]|(?<![\p{L}\d])_|_(?![\p{L}\d])|<(?=\S+>)|&(?=#?\w+;)/gu, "\\$&");

/** Such words as a paragraph, none of whose lines starts a list, a heading, a quotation or a table. */
export function literalLines(words) {
  const line = (text) => text.trim().replace(/^[#>+=|:-]/, "\\$&").replace(/^(\d+)([.)])(?=\s|$)/, "$1\\$2");
  return words.trim().split("\n").map(line).join("\n");
}

/** Items as `{depth, marker, text}`. A marker that Markdown lacks, such as "a)", stays in the text. */
export function listOf(items) {
  const indents = [""];
  const line = ({ depth, marker, text }) => {
    const mark = /^\d{1,9}[.)]$/.test(marker) ? `${marker} ` : "- ";
    const kept = mark === "- " && /[\p{L}\d]/u.test(marker) && marker !== "o" ? `${literalLines(literal(marker))} ` : "";
    indents.length = Math.min(depth + 1, indents.length);
    const indent = indents.at(-1);
    indents.push(indent + " ".repeat(mark.length));
    return indent + mark + kept + text.replace(/\n+/g, `\n${indents.at(-1)}`);
  };
  // Without an empty line, a list within another could start only at 1.
  return items.map(line).join(items.some((one) => one.depth) ? "\n\n" : "\n");
}

const SURELY_MARKDOWN = /^\|? *:?-{3,}:? *\||^```|!\[[^\]]*\]\(|(^|\s)\*\*\w[^*\n]*\*\*(?!\w)/m;
const TYPED_ITEM = /^(\t*)([•·▪◦§o\uf0a7\uf0b7]|\d+[.)]|[a-z][.)])\t(.*)$/;

/** Plain text prints as it reads. Word and Excel mark list items and cells with tabs. */
export function markdownOfText(text) {
  if (SURELY_MARKDOWN.test(text)) return text;
  const runs = [];
  for (const line of text.replace(/(\r?\n)+$/, "").split(/\r?\n/)) {
    const sort = TYPED_ITEM.test(line) ? "list" : /\S\t/.test(line) || (runs.at(-1)?.sort === "table" && line.includes("\t")) ? "table" : "text";
    if (runs.at(-1)?.sort !== sort) runs.push({ sort, lines: [] });
    runs.at(-1).lines.push(line);
  }
  const item = ([, tabs, marker, words]) => ({ depth: tabs.length, marker, text: literalLines(literal(words)) });
  const block = ({ sort, lines }) => {
    if (sort === "list") return listOf(lines.map((line) => item(line.match(TYPED_ITEM))));
    return sort === "table" && lines.length > 1 ? tableOf(lines.map((line) => line.split("\t"))) : literalLines(literal(lines.join("\n")));
  };
  return runs.map(block).filter(Boolean).join("\n\n");
}

/** Where a block can go that is meant for this place: never within a picture's `![…](…)`. */
export function afterPicture(text, at) {
  const around = [...text.matchAll(/!\[.*?\]\(.*?\)/g)].find((found) => found.index < at && at < found.index + found[0].length);
  return around ? around.index + around[0].length : at;
}

/** Rows of texts, the first being the head. */
export function tableOf(rows, escaped = literal) {
  const width = Math.max(...rows.map((row) => row.length));
  const cell = (text = "") => escaped(text.trim()).replaceAll("|", "\\|").replace(/\s*\n\s*/g, " ");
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
