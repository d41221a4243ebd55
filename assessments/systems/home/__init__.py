"""The whole project at a glance: its home page and what `wingspar check` prints."""
