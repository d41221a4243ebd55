"""System safety assessment: objectives against their evidence."""
