"""Models in the Structural Analysis Format (SAF), versions 1.0 to 2.2."""

from abalo.subjects.imported.saf.book import is_saf
from abalo.subjects.imported.saf.model import read_saf

__all__ = ["is_saf", "read_saf"]
