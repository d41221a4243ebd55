"""What rests on what: a graph from any record, and matrices with their gaps."""
