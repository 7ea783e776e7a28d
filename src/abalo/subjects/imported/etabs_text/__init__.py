"""The text files of ETABS: a model is read from one, and a copy of it is written with the seismic action added."""

from abalo.subjects.imported.etabs_text.copying import etabs_copy
from abalo.subjects.imported.etabs_text.model import is_etabs_text, read_etabs_text

__all__ = ["etabs_copy", "is_etabs_text", "read_etabs_text"]
