import { deepStrictEqual as same } from "assert";
import { asBlock, markLines, tableOf, unmerged, wrapped } from "/static/reports/markdown.js";

Deno.test("a pasted cell stays one cell, with its own text", () => {
  same(tableOf([["a|b", "2*3*4"], ["two\nlines"]]), "| a\\|b | 2\\*3\\*4 |\n| --- | --- |\n| two lines |  |");
});

Deno.test("merged cells shift no other cell into the wrong column", () => {
  const rows = [[{ text: "Pump", down: 2 }, { text: "Both", across: 2 }], [{ text: "x" }, { text: "y" }]];
  same(unmerged(rows), [["Pump", "Both", ""], ["Pump", "x", "y"]]);
});

Deno.test("the buttons write Markdown that parses", () => {
  same([asBlock("T", "", ""), asBlock("T", "a\n", "\n\nb")], ["T\n\n", "\nT"]);
  same([markLines("a\nb", "- "), markLines("- a\n- b", "- "), wrapped("word ", "**")], ["- a\n- b", "a\nb", "**word** "]);
});
