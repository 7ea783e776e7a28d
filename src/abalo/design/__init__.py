"""A code's procedures applied to a structure: forces, checks and combinations."""
