"""What every package needs: units, errors, notes, messages, formulas and spectra."""
