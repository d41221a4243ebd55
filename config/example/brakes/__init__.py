"""A wheel brake system after ARP4761 Appendix L."""
