"""An FMEA's items as parts with a predicted rate: their cells, the bill of materials, findings and pages."""
