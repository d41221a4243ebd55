"""The example project: a wheel brake system after ARP4761 Appendix L, made through the services that pages use."""

SLUG = "example"
