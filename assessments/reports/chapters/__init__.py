"""A document's narrative: chapters that cite records and live figures."""
