"""The pages and report sections that show a tree's results."""
