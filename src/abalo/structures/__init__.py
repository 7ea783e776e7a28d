"""Weights, stiffness and modes of buildings, in kN, t, m and s."""
