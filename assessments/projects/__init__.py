"""Projects, their members, flight profile and rule set."""
