"""Temperature fields in the files that ParaView opens. Coordinates are in metres."""

from dataclasses import replace
from pathlib import Path

import meshio

from finarray.records.fields import Fields, SampledField
from finarray.runtime import files


def _write(path: Path, sampled: SampledField) -> None:
    cells = [(sampled.cell_type, sampled.cells.astype("int32"))]  # half as much to compress
    mesh = meshio.Mesh(sampled.in_space, cells, dict(sampled.values))
    with files.replacing(path) as scratch:
        meshio.write(scratch, mesh, file_format="vtu")


def write_fields(folder: Path, fields: Fields, times: list[float]) -> None:
    """Write the metal's and the air's fields, and one file for each of a warm-up's `times` [s]."""
    _write(folder / "temperature.vtu", fields.metal)
    if fields.air:
        _write(folder / "air.vtu", fields.air)
    entries = ""
    for index, (time, kelvin) in enumerate(zip(times, fields.series)):
        name = f"transient/{index:04}.vtu"
        _write(folder / name, replace(fields.metal, values={"temperature_K": kelvin}))
        entries += f'<DataSet timestep="{time!r}" file="{name}"/>\n'
    if entries:
        text = f'<VTKFile type="Collection"><Collection>\n{entries}</Collection></VTKFile>\n'
        files.write(folder / "transient.pvd", text)


def _read(path: Path) -> SampledField | None:
    if not path.exists():
        return None
    mesh = meshio.vtu.read(path)
    (block,) = mesh.cells
    return SampledField(mesh.points[:, : block.dim], block.data, block.type, mesh.point_data)


def read_fields(folder: Path) -> Fields | None:
    """Return the fields that were written to a folder, or None if it has no temperature.vtu."""
    metal = _read(folder / "temperature.vtu")
    if metal is None:
        return None
    series = filter(None, map(_read, sorted(folder.glob("transient/[0-9]*.vtu"))))
    return Fields(
        metal, _read(folder / "air.vtu"), tuple(s.values["temperature_K"] for s in series)
    )
