"""The page of another program's model."""
