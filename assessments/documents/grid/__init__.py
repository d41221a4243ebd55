"""What the grid in the browser reads. It writes through the same edits as everything else."""
