"""The lift system of an eVTOL under SC-VTOL. All its figures are our own assumptions."""
