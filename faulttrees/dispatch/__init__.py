"""The dispatch table (MMEL): which items may be inoperative, for how long, and which not together."""
