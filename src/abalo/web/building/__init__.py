"""What the page of a building asks of the server: its plan, its walls, and what its storeys hold."""
