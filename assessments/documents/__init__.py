"""What every document kind shares: records, links, history, calculations and findings."""
