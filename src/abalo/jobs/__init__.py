"""One package for each command: its input, its run, and the documents that present its result."""
