"""Pages for submitting, reviewing and releasing."""
