"""Keys of the building file that do nothing without another."""

from abalo.core.language import Word
from abalo.core.notes import Notes
from abalo.subjects.building.building import Building


def warn_of_unused_keys(building: Building, notes: Notes, *, has_spectrum: bool) -> None:
    """Warn of each stated value that has no effect. `has_spectrum` is whether a spectrum of the user's is used."""
    file = building.file
    needed_by_key = {}
    for axis in "xy":
        if file.plan and axis not in file.plan.joint:
            for key in ("neighbour_displacement", "neighbour_height"):
                # One value for both directions needs a joint in only one of them.
                is_for_this_axis = isinstance(building.data["plan"].get(key), dict) or not file.plan.joint
                if axis in getattr(file.plan, key) and is_for_this_axis:
                    needed_by_key[f"plan.{key}"] = Word("needed.joint")
    has_displacements = any(storey.displacement for storey, _ in building.storeys)
    if file.analysis and file.analysis.base_shear and not has_displacements:
        needed_by_key["analysis.base_shear"] = Word("needed.displacements")
    if file.analysis and not file.analysis.results:
        for key in sorted(file.analysis.model_fields_set - {"program", "period", "base_shear", "results"}):
            needed_by_key[f"analysis.{key}"] = Word("needed.results")
    if file.design.spectrum_has_importance is not None and not has_spectrum:
        needed_by_key["design.spectrum_has_importance"] = Word("needed.spectrum")
    if file.history and not any(file.history.records.values()):
        for key in ("dt", "unit"):
            if getattr(file.history, key) is not None:
                needed_by_key[f"history.{key}"] = Word("needed.records")
    for key, needed in needed_by_key.items():
        notes.warn("needs-other-input", building.where(key), needed=needed)
