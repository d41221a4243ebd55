"""The checks of an FMEA."""
