"""The system safety assessment, at system or aircraft level."""
