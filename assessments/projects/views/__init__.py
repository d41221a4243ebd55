"""Pages for accounts, projects and members."""
