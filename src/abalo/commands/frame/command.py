"""The declaration of `abalo frame`."""

from pathlib import Path
from typing import Annotated

import abalo
from abalo.commands.declaration import Command, Context, Example, Flag, Starter
from abalo.commands.flags import split_list
from abalo.core.language import Translator


def frame(
    context: Context,
    model: Annotated[str, Flag("frame-model", is_file=True)] = "",
    /,
    *,
    modes: Annotated[str | None, Flag("frame-modes")] = None,
    spectrum: Annotated[list[str] | None, Flag("frame-spectrum", is_file=True)] = None,
    record: Annotated[list[str] | None, Flag("frame-record", is_file=True)] = None,
    directions: Annotated[str | None, Flag("directions")] = None,
    vertical: Annotated[str | None, Flag("vertical")] = None,
    combination: Annotated[str | None, Flag("combination")] = None,
    missing_mass: Annotated[bool, Flag("missing-mass")] = False,
    extend: Annotated[bool, Flag("extend")] = False,
    integration: Annotated[str | None, Flag("integration")] = None,
    damping: Annotated[str | None, Flag("history-damping")] = None,
    rayleigh_modes: Annotated[str | None, Flag("rayleigh-modes")] = None,
    step: Annotated[str | None, Flag("history-step")] = None,
    scale: Annotated[str | None, Flag("record-scale-factor")] = None,
    dt: Annotated[str | None, Flag("dt")] = None,
    unit: Annotated[str | None, Flag("unit")] = None,
    channel: Annotated[str | None, Flag("channel")] = None,
    seismic: Annotated[str | None, Flag("seismic")] = None,
    direction_rule: Annotated[str | None, Flag("direction-rule")] = None,
    sections: Annotated[str | None, Flag("catalogue-sections", is_file=True)] = None,
) -> "abalo.FrameResult":
    """Return the static cases, modes, spectra and time histories of a 3D frame."""
    return abalo.analyse_frame(
        context.require(model, "MODEL"),
        modes=modes,
        spectra=spectrum or (),
        records=record or (),
        directions=directions,
        vertical=vertical,
        combination=combination,
        missing_mass=missing_mass or None,
        extend=extend,
        integration=integration,
        damping=damping,
        rayleigh_modes=split_list(rayleigh_modes),
        step=step,
        scale=scale,
        dt=dt,
        unit=unit,
        channel=channel,
        seismic=seismic,
        direction_rule=direction_rule,
        sections=sections,
    )


def _make_starter(main_file: Path, t: Translator) -> dict[str, bytes]:
    from abalo.commands.frame.make_starter import generated_files

    return generated_files(main_file.parent / "plant" / "plant.toml")


COMMAND = Command(
    name="frame",
    usage="MODEL [--modes N] [--spectrum FILE]... [--record FILE]... ...",
    function=frame,
    example=Example({"model": "frame.toml", "spectrum": [], "record": []}, starter="frame", position=11),
    python_names=("analyse_frame", "FrameResult"),
    starter=Starter("frame", main_file="frame.toml", position=2, make_files=_make_starter),
)
