"""The five papers' experiments, rerun with the product's own code (docs/methods)."""
