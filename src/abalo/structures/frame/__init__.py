"""Three-dimensional frames, in kN, t, m and s.

Axes are right-handed, with z up. A node's six freedoms run x, y, z, about x, about y, about z. So an array with
six columns has m and then rad for displacements, kN and then kN·m for forces, and t and then t·m² for masses.

To read the package, follow a frame through it:

1. `builder` puts a `model.Frame` together, helped by `sections`, `grid`, `walls`, `piles`, `blocks` and `loads`.
2. `system` assembles its equations from `elements` and `freedoms`. `following` eliminates the diaphragms and the
   `ties`, `p_delta` gives the load that softens the frame, and `solver` or `fronts` factorises the equations.
3. `effects` turns displacements into every result.
4. To shake the whole frame, `spans` puts mass inside the members, `eigen` finds the modes, and `shaking`
   applies spectra and records. `doubts` names what is probably not meant.
5. To check a building, `roles` and `skeleton` tell its parts apart, `slabs`, `joints` and `levels` find its floors,
   `floors` condenses the frame to them, and `shell_walls` and `bracing` tell what resists the earthquake.
"""
