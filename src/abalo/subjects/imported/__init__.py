"""The models of other programs: reading them, and writing a copy with the seismic action."""
