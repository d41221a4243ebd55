// Reads the HTML that Word, Excel and browsers put on the clipboard.
import { tableOf, unmerged } from "./markdown.js";

const RAISED = Object.fromEntries([..."0123456789-−+"].map((sign, at) => [sign, "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺"[at]]));
const BLOCKS = "p, div, li, h1, h2, h3, h4, h5, h6, table, ul, ol, blockquote";

// 10⁻⁹ must not become 10-9, nor a struck-out "not" a plain one.
function wordsOf(node) {
  if (node.nodeType === Node.TEXT_NODE) return node.data.replace(/\s+/g, " ");
  if (node.nodeType !== Node.ELEMENT_NODE || node.matches("style, script")) return "";
  const words = [...node.childNodes].map(wordsOf).join("");
  if (node.matches("sup")) return [...words].every((sign) => RAISED[sign]) ? [...words].map((sign) => RAISED[sign]).join("") : `^${words}`;
  if (node.matches("s, strike, del") && words.trim()) return `~~${words.trim()}~~ `;
  return node.matches(`br, ${BLOCKS}`) ? `${words}\n` : words;
}

function* blocksOf(parent) {
  let run = "";
  for (const node of parent.childNodes) {
    if (!node.matches?.(BLOCKS) && !node.querySelector?.(BLOCKS)) {
      run += wordsOf(node);
      continue;
    }
    yield run.trim();
    run = "";
    if (node.matches("table") && node.rows.length) {
      const cells = (row) => [...row.cells].map((cell) => ({ text: wordsOf(cell), across: cell.colSpan, down: cell.rowSpan || 1 }));
      yield tableOf(unmerged([...node.rows].map(cells)));
    } else if (node.matches("ul, ol")) yield [...node.children].map((item) => `${node.matches("ol") ? "1." : "-"} ${wordsOf(item).trim()}`).join("\n");
    else if (/^H\d$/.test(node.tagName)) yield `${"#".repeat(Number(node.tagName[1]))} ${wordsOf(node).trim()}`;
    else yield* blocksOf(node);
  }
  yield run.trim();
}

/** Empty where the plain text loses nothing. */
export function markdownOf(html) {
  const { body } = new DOMParser().parseFromString(html, "text/html");
  if (!body.querySelector("table, sup, s, strike, del, h1, h2, h3, h4, ul, ol, p + p")) return "";
  const cells = body.querySelectorAll("td, th");
  if (cells.length === 1 && cells[0].textContent.trim() === body.textContent.trim()) return wordsOf(cells[0]).trim();
  return [...blocksOf(body)].filter(Boolean).join("\n\n");
}
