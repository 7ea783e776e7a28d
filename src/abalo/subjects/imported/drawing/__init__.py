"""What the readers of SAF and IFC share: geometry, and the model as it is put together."""
