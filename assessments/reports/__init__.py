"""The PDF frame that every document kind fills."""
