"""Projects on disk: their steps, edits, runs and results."""
