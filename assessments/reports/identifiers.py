"""Puts the team's own identifier beside each key that a report's blocks refer to."""

from collections.abc import Iterable
from dataclasses import replace

from assessments.documents.core.blocks import (
    Block,
    Bullets,
    Facts,
    Figure,
    Group,
    Heading,
    Inline,
    Notice,
    Text,
    as_blocks,
)
from assessments.documents.core.identifiers import beside, sentence_pattern
from assessments.documents.core.rows import Row
from assessments.documents.core.table import Cell, MarkedRow, Table
from assessments.documents.core.words import Inset, Line, Reference, Sentence, Span, Words, plain


class Identified:
    """Of the rows that a snapshot keeps. Plain text is left alone: a key in it may be a user's word for another."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._names = {row.key: beside(name, row.key) for row in rows if (name := row.identifier)}

    def blocks(self, blocks: Iterable[Block]) -> list[Block]:
        return [self._block(one) for one in blocks] if self._names else list(blocks)

    def _block(self, block: Block) -> Block:
        match block:
            case Heading() | Text() | Notice() | Inline():
                return replace(block, words=self._words(block.words))
            case Bullets():
                return replace(block, items=list(map(self._words, block.items)))
            case Facts():
                return Facts([(self._words(label), self._words(said)) for label, said in block.pairs])
            case Figure():
                return replace(block, caption=self._words(block.caption))
            case Group():
                return replace(block, blocks=self.blocks(as_blocks(block.blocks)))
            case Table():
                heads = [replace(one, words=self._words(one.words)) for one in block.heads]
                rows = [MarkedRow(map(self._cell, row), getattr(row, "marks", None)) for row in block.rows]
                return replace(block, title=self._sentence(block.title), heads=heads, rows=rows)
        return block

    def _cell(self, cell: Cell) -> Cell:
        if cell.words:
            words = self._words(cell.words)
            return replace(cell, text=plain(words), words=words)
        if cell.text == cell.record or isinstance(cell.text, Sentence):
            return replace(cell, text=self._sentence(cell.text))
        return cell

    def _sentence(self, text: str) -> str:
        return sentence_pattern().sub(lambda found: self._names.get(found[0], found[0]), text)

    def _words(self, words: Words) -> Words:
        match words:
            case Sentence():
                return self._sentence(words)
            case Reference():
                name = self._names.get(words.key, words.key)
                # An imported event with no description has its name as its title.
                description = "" if beside(words.description, words.key) == name else words.description
                return replace(words, key=name, description=description, note=self._sentence(words.note))
            case Span(words=str(key)) if key == words.record or words.style == "key":
                return replace(words, words=self._names.get(key, key))
            case Span() | Line():
                return replace(words, words=self._words(words.words))
            case Inset():
                return Inset(self.blocks(as_blocks(words.blocks)))
            case list() | tuple():
                return [self._words(one) for one in words]
        return words
