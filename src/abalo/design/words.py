"""The closed sets of words in a design's results. Their values are those of the JSON.

A check's `Status` is that of a code's conditions, in `codes.common.conditions`.
"""

from abalo.codes.common.words import PlainWord


class Method(PlainWord):
    """A method of analysis."""

    MINIMUM_FORCES = "minimum-forces"
    EQUIVALENT_FORCES = "equivalent-forces"
    SPECTRAL = "spectral"
    HISTORY = "history"


class PeriodSource(PlainWord):
    """Where the period of the equivalent forces comes from."""

    APPROXIMATE = "approximate"
    """The code's formula."""
    MODAL = "modal"
    """The first mode of the model."""
    STATED = "stated"
    """The user's own program."""


class StiffnessSource(PlainWord):
    """Where a direction's stiffness, and so its drifts, come from."""

    GIVEN = "given"
    """The user states each storey's."""
    FRAME = "frame"
    """An estimate from the columns and the beams."""
    COLUMNS = "columns"
    """An estimate from the columns alone. It is too stiff to prove a drift."""
    PROGRAM = "program"
    """The displacements of the user's own program."""
    GRID = "grid"
    """A 3D frame that is laid out on a grid."""
    MODEL = "model"
    """The user's own 3D frame."""


class Verdict(PlainWord):
    """The outcome of all the checks. The first that applies is given."""

    FAIL = "fail"
    """A check fails, by any method."""
    CONFIRM_ZONE = "confirm-zone"
    """Nothing fails, but the site's zone is in doubt."""
    EXEMPT = "exempt"
    """The code asks for no method, and none was run."""
    INCOMPLETE = "incomplete"
    """A check that a pass needs was not made."""
    FORCES_ONLY = "forces-only"
    """Only the minimum forces were found, and they give no drifts to check."""
    PASS = "pass"
    """Every check of the building, and of at least one method, was made and passed."""


class Missing(PlainWord):
    """What a check needs before it can pass. Each value is a message under ``missing``, which tells the cure.

    A code adds words of its own for its conditions, and a doubt about the input is named by its note's code.
    """

    # Input that was not given.
    BASE_SHEAR = "base-shear"
    BEAMS = "beams"
    DISPLACEMENTS = "displacements"
    EDGE_DISPLACEMENTS = "edge-displacements"
    IMPORTANCE = "importance"
    IRREGULARITIES = "irregularities"
    JOINT = "joint"
    LIVE_LOAD = "live-load"
    NEIGHBOUR = "neighbour"
    PARTS = "parts"
    PLAN = "plan"
    PLAN_FOR_TWIST = "plan-for-twist"
    STIFFNESS = "stiffness"

    # Tables of a design program.
    CENTRE_DRIFTS = "centre-drifts"
    CENTRES_TABLE = "centres-table"
    CROSS_DRIFTS = "cross-drifts"
    DRIFTS_TABLE = "drifts-table"
    EDGES_TABLE = "edges-table"
    FORCES_TABLE = "forces-table"
    GRAVITY_TABLE = "gravity-table"
    MODES_TABLE = "modes-table"
    STATIC_TWIST = "static-twist"
    TWIST_MODE = "twist-mode"

    # A design program's analysis as the code wants it.
    ACCIDENTAL_TORSION = "accidental-torsion"
    BOTH_SIDES = "both-sides"
    DRIFTS_OF_MODES = "drifts-of-modes"
    EXACT_ACTION = "exact-action"
    PROGRAM_ACTION = "program-action"

    # A model that is not the structure that the forces are for.
    AGREEMENT = "agreement"
    INFILLS = "infills"
    OWN_PERIOD = "own-period"

    # Another analysis.
    EQUIVALENT_FORCES = "equivalent-forces"
    METHOD = "method"
    MODAL_ANALYSIS = "modal-analysis"
    SECOND_ORDER = "second-order"
    SPATIAL_DYNAMICS = "spatial-dynamics"
    STABLE_STOREY = "stable-storey"

    # A dynamic analysis as the code wants it.
    CODE_DAMPING = "code-damping"
    CODE_SPECTRUM = "code-spectrum"
    FINER_STEP = "finer-step"
    RECORDS = "records"
    SCALED_RECORDS = "scaled-records"

    # Work that is left to the engineer.
    HEIGHT_RULE = "height-rule"
    MEMBER_DESIGN = "member-design"
    RAISED_FORCES = "raised-forces"
    SLAB_MODEL = "slab-model"


class Members(PlainWord):
    """The members that a load combination is for."""

    ALL = "all"
    SUPPORTS = "supports"
    """Those that carry a discontinued member."""
