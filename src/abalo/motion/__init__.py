"""Accelerograms: their measures and spectra, their processing, and fitting them to a target."""
