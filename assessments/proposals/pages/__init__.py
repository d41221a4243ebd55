"""What a user sees of proposals. The same blocks feed the page, the PDF, Word and Excel."""
