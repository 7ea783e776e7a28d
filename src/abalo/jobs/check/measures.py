"""What each quantity of a building may be, in SI: the limits that refuse it, and the range that is usual."""

from abalo.core import units
from abalo.core.quantities import Measure

MOST_STOREYS = 200

HEIGHT = Measure(units.LENGTH, (0.1, 100), (1, 12), bare="m")
LEVEL = Measure(units.LENGTH, (-100, 5000), (-100, 1000), bare="m")
PART_LEVEL = Measure(units.LENGTH, (0, 2000), (0, 500), bare="m")
PLAN = Measure(units.LENGTH, (0.5, 1000), (2, 300), bare="m")
ECCENTRICITY = Measure(units.LENGTH, (-200, 200), (-30, 30), bare="m")
DISPLACEMENT = Measure(units.LENGTH, (-5, 5), (-0.9, 0.9), bare="m")
GAP = Measure(units.LENGTH, (0.001, 3), (0.005, 0.9), bare="m")
NEIGHBOUR = Measure(units.LENGTH, (0, 3), (0, 0.9), bare="m")
SIDE = Measure(units.LENGTH, (0.03, 9), (0.08, 3), bare="m")
THICKNESS = Measure(units.LENGTH, (0.001, 3), (0.004, 0.9), bare="m")
SPAN = Measure(units.LENGTH, (0.05, 200), (0.3, 100), bare="m")
RUN = Measure(units.LENGTH, (0.05, 1e5), (0.1, 5000), bare="m")
AREA = Measure(units.AREA, (0.01, 1e6), (0.1, 5e4), bare="m2")
WEIGHT = Measure(units.FORCE, (1, 1e10), (1e4, 2e8))
MASS = Measure(units.MASS, (0.1, 1e9), (1e3, 2e7))
LOAD = Measure(units.FORCE, (0, 1e10), (0, 2e8))
SHEAR = Measure(units.FORCE, (1, 1e10), (1e3, 2e8))
PART_WEIGHT = Measure(units.FORCE, (0.1, 1e9), (10, 1e7))
STIFFNESS = Measure(units.STIFFNESS, (1e3, 1e15), (1e6, 1e11))
AREA_LOAD = Measure(units.AREA_LOAD, (0, 1e6), (0, 5e4))
LINE_LOAD = Measure(units.LINE_LOAD, (0, 1e7), (0, 2e5))
UNIT_WEIGHT = Measure(units.UNIT_WEIGHT, (50, 2.5e5), (100, 8e4))
FCK = Measure(units.STRESS, (5e6, 120e6))
MODULUS = Measure(units.STRESS, (1e9, 300e9), (10e9, 60e9))
PERIOD = Measure(units.TIME, (0.001, 30), (0.005, 12), bare="s")
CRACKING = Measure(units.FRACTION, (0.05, 1), bare="")
FACTOR = Measure(units.NUMBER, (0, 3), bare="")
SYSTEM_FACTOR = Measure(units.NUMBER, (1, 12), bare="")
