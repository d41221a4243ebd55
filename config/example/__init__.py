"""The example projects, made through the services that pages use."""

BRAKES, LIFT = "example", "lift"
SLUGS = (BRAKES, LIFT)
