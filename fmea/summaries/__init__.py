"""The summaries of an FMEA, the same on screen and in the PDF."""
