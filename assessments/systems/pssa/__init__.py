"""The preliminary safety assessment at any level: budgets, requirements and assurance levels."""
