// Reads the HTML that Word, Excel and browsers put on the clipboard.
import { listOf, literal, literalLines, tableOf, unmerged } from "./markdown.js";

const signs = (plain, moved) => Object.fromEntries([...plain].map((sign, at) => [sign, moved[at]]));
const RAISED = signs("0123456789-−–+()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺⁽⁾");
const LOWERED = signs("0123456789-−–+()", "₀₁₂₃₄₅₆₇₈₉₋₋₋₊₍₎");
const BLOCKS = "p, div, li, h1, h2, h3, h4, h5, h6, table, ul, ol, blockquote, pre";
const UP = /vertical-align:\s*(super|[\d.]*[1-9])|mso-text-raise:\s*[\d.]*[1-9]|font-variant-position:\s*super|(^|;)\s*top:\s*-/;
const DOWN = /vertical-align:\s*(sub|-)|mso-text-raise:\s*-|font-variant-position:\s*sub/;
/** Stands for a picture that the clipboard holds only the address of. It is an error until it is replaced. */
export const LEFT_OUT = "paste-this-picture-by-itself";

const styleOf = (node) => node.dataset.style?.toLowerCase() ?? "";
const isStruck = (node) => Boolean(node) && (node.matches("s, strike, del") || styleOf(node).includes("line-through") || isStruck(node.parentElement));
const isMarker = (node) => /mso-list:\s*ignore/.test(styleOf(node));

// The page's security policy forbids styles, so they are read as data.
function parsed(html) {
  const SHEET = /<style\b[^>]*>(.*?)<\/style>/gis;
  const plain = html.replace(SHEET, "").replace(/(<[a-z][^<>]*?\s)style=/gi, "$1data-style=");
  const page = new DOMParser().parseFromString(plain, "text/html");
  const sheets = [...html.matchAll(SHEET)].map(([, sheet]) => sheet.replace(/<!--|-->|\/\*.*?\*\//gs, ""));
  for (const [, selector, rule] of sheets.join("").matchAll(/([^{}]+)\{([^{}]*)\}/g)) {
    if (!/line-through|vertical-align:\s*su/i.test(rule) || !CSS.supports(`selector(:is(${selector}))`)) continue;
    for (const node of page.querySelectorAll(`:is(${selector})`)) node.dataset.style = `${rule};${styleOf(node)}`;
  }
  return page;
}

function moved(words, table, mark) {
  const [, lead, core, tail] = words.match(/^(\s*)(.*?)(\s*)$/s);
  if ([...core].every((sign) => table[sign])) return lead + [...core].map((sign) => table[sign]).join("") + tail;
  if (table === RAISED && /^(st|nd|rd|th|[®™°])$/.test(core)) return words;
  return lead + mark + (/^[\p{L}\d]+$/u.test(core) ? core : `(${core})`) + tail;
}

// 10⁻⁹ must not become 10-9, nor a struck-out "not" a plain one.
function wordsOf(node) {
  if (node.nodeType === Node.TEXT_NODE) {
    const words = literal(node.parentElement.closest("pre") ? node.data : node.data.replace(/\s+/g, " "));
    return isStruck(node.parentElement) ? words.replace(/\S(.*\S)?/g, "~~$&~~") : words;
  }
  if (node.nodeType !== Node.ELEMENT_NODE || node.matches("style, script") || isMarker(node)) return "";
  if (node.matches("img")) return `![${literal(node.alt.replace(/\s+/g, " ")) || "Caption"}](${LEFT_OUT})`;
  const words = [...node.childNodes].map(wordsOf).join("").replace(/(?<!\\)~~(\s*)~~/g, "$1");
  if (node.matches(`br, tr, ${BLOCKS}`)) return `${words}\n`;
  if (node.matches("td, th")) return `${words} `;
  if (node.matches("sup") || UP.test(styleOf(node))) return moved(words, RAISED, "^");
  return node.matches("sub") || DOWN.test(styleOf(node)) ? moved(words, LOWERED, "\\_") : words;
}

const paragraphOf = (nodes) => literalLines(nodes.map(wordsOf).join("").replace(/(?<!\\)~~(\s*)~~/g, "$1"));

function* itemsOf(list, depth = 0) {
  let number = list.start;
  for (const child of list.children) {
    if (child.matches("ul, ol")) {
      yield* itemsOf(child, depth + 1);
      continue;
    }
    const isList = (node) => node.matches?.("ul, ol");
    if (child.hasAttribute("value")) number = child.value;
    const lettered = /^a$/i.test(list.type) && `${String.fromCharCode(list.type.charCodeAt() + number - 1)})`;
    const marker = list.matches("ol") ? lettered || `${number}.` : "•";
    number++;
    yield { depth, marker, text: paragraphOf([...child.childNodes].filter((node) => !isList(node))) };
    for (const inner of [...child.children].filter(isList)) yield* itemsOf(inner, depth + 1);
  }
}

// Word writes a list as paragraphs, each with its level and its marker.
function wordItemOf(node) {
  const marker = node.matches?.("p") && [...node.querySelectorAll("span")].find(isMarker);
  return marker && { depth: Number(styleOf(node).match(/level(\d)/)?.[1] ?? 1) - 1, marker: marker.textContent.trim(), text: paragraphOf([node]) };
}

function* blocksOf(parent) {
  const [run, items] = [[], []];
  for (const node of parent.childNodes) {
    if (!node.matches?.(BLOCKS) && !node.querySelector?.(BLOCKS)) {
      run.push(node);
      continue;
    }
    const [before, item] = [paragraphOf(run.splice(0)), wordItemOf(node)];
    if (before || !item) yield* [listOf(items.splice(0)), before];
    if (item) items.push(item);
    else if (node.matches("table") && node.rows.length) {
      const cells = (row) => [...row.cells].map((cell) => ({ text: wordsOf(cell), across: cell.colSpan, down: cell.rowSpan || 1 }));
      if (node.caption) yield `Table: ${wordsOf(node.caption).trim().replace(/^Table\s*\d*\s*[.:–-]\s+/, "")}`;
      yield tableOf(unmerged([...node.rows].map(cells)), String);
    } else if (node.matches("ul, ol")) yield listOf([...itemsOf(node)]);
    else if (/^H\d$/.test(node.tagName)) yield `${"#".repeat(Number(node.tagName[1]))} ${wordsOf(node).trim().replace(/\s+/g, " ").replace(/#$/, "\\#")}`;
    else yield* blocksOf(node);
  }
  yield* [listOf(items), paragraphOf(run)];
}

/** Empty where it has no text. */
export function markdownOf(html) {
  const page = parsed(html);
  const text = page.body.textContent.trim();
  if (!text) return "";
  const cells = page.body.querySelectorAll("td, th");
  if (cells.length === 1 && cells[0].textContent.trim() === text) return paragraphOf([cells[0]]);
  return [...blocksOf(page.body)].filter(Boolean).join("\n\n");
}
