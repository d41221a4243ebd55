"""The contents of a project as plain cells, how two changed copies of them are merged, and how they are stored."""
