"""One module for each file format; `assessments.sheets.files` chooses among them."""
