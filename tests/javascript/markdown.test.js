import { deepStrictEqual as same } from "assert";
import { afterPicture, asBlock, markdownOfText, markLines, tableOf, unmerged, wrapped } from "/static/reports/markdown.js";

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

Deno.test("pasted plain text turns into no markup", () => {
  same(markdownOfText("2*3*4\n> 5 knots\n# of failures\n[1]: ARP4761\n- 40 °C\n    7. a_b"), "2\\*3\\*4\n\\> 5 knots\n\\# of failures\n\\[1\\]: ARP4761\n\\- 40 °C\n7\\. a_b");
  same(markdownOfText("A **bold** word\n- item"), "A **bold** word\n- item");
});

Deno.test("tabs in plain text make lists and tables", () => {
  same(markdownOfText("3.\tOne\r\n4.\tTwo\r\nPart\tRate\r\nPump\t\r\n"), "3. One\n4. Two\n\n| Part | Rate |\n| --- | --- |\n| Pump |  |");
});

Deno.test("no block goes within a picture", () => same([afterPicture("a ![Caption](b.png) c", 4), afterPicture("a ![C](b.png)", 1)], [19, 1]));
