"""Hours and removals from service, and what they say of the rates in use."""
