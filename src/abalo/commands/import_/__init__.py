"""`abalo import`: what the model of another program holds. Python keeps the plain name for itself."""
