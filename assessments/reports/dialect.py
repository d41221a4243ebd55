"""Markdown, changed where it would drop or alter what an engineer types."""

import re

from markdown_it import MarkdownIt
from markdown_it.rules_block.table import escapedSplit
from markdown_it.rules_core import StateCore
from markdown_it.rules_inline import StateInline

_PRODUCT = re.compile(r"(?<=[^\W_]|[)\]])\*+(?=[^\W_]|[(\[])")


def _star_within_a_word(state: StateInline, silent: bool) -> bool:
    """2*3*4 is a product."""
    if not (stars := _PRODUCT.match(state.src, state.pos)):
        return False
    if not silent:
        state.pending += stars[0]
    state.pos = stars.end()
    return True


def _cells_in(line: str) -> int:
    cells = escapedSplit(line.lstrip("> \t").rstrip())
    return len(cells) - (not cells[0]) - (not cells[-1])


def _widen_heads(state: StateCore) -> None:
    """A cell beyond the head's last would be dropped."""
    lines = state.src.split("\n")
    for head, end in (one.map for one in state.tokens if one.type == "table_open" and one.map):
        if (more := max(map(_cells_in, lines[head + 1 : end])) - _cells_in(lines[head + 1])) > 0:
            for at, cell in ((head, " |"), (head + 1, "-|")):
                lines[at] = f"{lines[at].rstrip().removesuffix('|')}|{cell * more}"
    if (widened := "\n".join(lines)) != state.src:
        state.src, state.tokens = widened, []
        state.md.block.parse(widened, state.md, state.env, state.tokens)


# "[1]: ARP4761" is a reference to print, and no link's definition.
MARKDOWN = MarkdownIt("js-default", {"breaks": True}).disable("reference")
MARKDOWN.inline.ruler.before("emphasis", "star_within_a_word", _star_within_a_word)
MARKDOWN.core.ruler.after("block", "widen_heads", _widen_heads)
