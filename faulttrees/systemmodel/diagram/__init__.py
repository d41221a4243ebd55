"""A system model as a block diagram: on paper, in the editor, and with failures played through it."""
