"""A model as a design program holds it, and the frame that it comes to."""
