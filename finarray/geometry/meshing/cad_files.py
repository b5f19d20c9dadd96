"""A solid that is drawn in gmsh's OpenCASCADE kernel, as STEP and STL files."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from finarray.geometry.meshing import session

# With no mesh in the model, gmsh writes the STL from the CAD kernel's own facets.
_OPTIONS = {
    "Mesh.Binary": 1,
    "Mesh.StlAngularDeflection": 0.1,
    "Mesh.StlLinearDeflection": 1e-2,
    # Relative to each face, two faces would cut their common edge differently and leave it open.
    "Mesh.StlLinearDeflectionRelative": 0,
}


def cad_files(draw: Callable[[Any], None]) -> dict[str, bytes]:
    """Return the files' contents by suffix. `draw` adds the solid to `gmsh.model.occ`, in mm."""
    with tempfile.TemporaryDirectory() as folder, session.model(_OPTIONS) as gmsh:
        draw(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        with _silenced():
            gmsh.write(f"{folder}/body.step")
        gmsh.write(f"{folder}/body.stl")
        return {suffix: Path(folder, "body" + suffix).read_bytes() for suffix in (".step", ".stl")}


@contextmanager
def _silenced() -> Iterator[None]:
    """Discard standard output within the block, where OpenCASCADE prints its statistics."""
    sys.stdout.flush()
    kept, void = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(void, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(void)
