"""The flows round straight fins that the study solves.

The set "fit" is for choosing the models' constants and ranges, and "test" for trying them.
Each flow of "design" repeats a few neighbouring fins of a design that a search found.
"""

from studies.air_flow.straight import Arrangement, StraightFlow

type Sizes = float | tuple[float, ...]


def _flow(
    arrangement: Arrangement,
    length: float,
    thickness: float,
    gap: Sizes,
    height: Sizes,
    drive: float,
) -> StraightFlow:
    """Return a flow from its sizes [mm], and the air's speed [m/s] or else the excess [K]."""
    gaps, heights = (sizes if isinstance(sizes, tuple) else (sizes,) for sizes in (gap, height))
    moving = {"wind" if arrangement in ("wind", "duct") else "excess": drive}
    return StraightFlow(arrangement, length, (thickness,), gaps, heights, **moving)


FLOWS = {
    "fit": (
        _flow("vertical", 100, 1.5, 8, 35, 50),
        _flow("wind", 80, 1, 2, 25, 1),
        _flow("fins-up", 100, 2, 6, 20, 50),
        _flow("wind", 80, 1, 4, 25, 1),
        _flow("wind", 80, 1, 1.2, 25, 1),
        _flow("wind", 80, 1, 8, 25, 0.5),
        _flow("wind", 50, 1.5, 2.5, 10, 2),
        _flow("wind", 120, 1, 3, 40, 0.5),
        _flow("wind", 80, 1, 2, (25, 12), 1),
        _flow("fins-up", 100, 2, 3, 20, 50),
        _flow("fins-up", 100, 2, 12, 20, 50),
        _flow("fins-up", 100, 2, 6, 7, 50),
        _flow("fins-up", 60, 1.5, 7, 40, 40),
        _flow("fins-up", 200, 2, 9, 30, 40),
        _flow("fins-up", 80, 1.5, 25, 25, 40),
        _flow("fins-up", 100, 1.5, 4, (30, 15), 50),
        _flow("vertical", 100, 1.5, 4, 35, 50),
        _flow("vertical", 100, 1.5, 2, 35, 50),
        _flow("vertical", 60, 1, 6, 8, 30),
        _flow("vertical", 200, 2, 10, 50, 40),
        _flow("vertical", 100, 1.5, 20, 25, 50),
        _flow("vertical", 100, 1, 3, (30, 6), 50),
        _flow("vertical", 40, 1, 5, 30, 60),
        _flow("duct", 50, 1.5, 4, 20, 1.5),
        _flow("duct", 120, 0.8, 1.2, 25, 1),
        _flow("duct", 60, 1, 2, (20, 10), 0.6),
        _flow("duct", 60, 2, 5, 8, 1),
        _flow("vertical", 150, 2, 7, 25, 35),
        _flow("vertical", 75, 1.2, 5, 20, 70),
        _flow("vertical", 120, 1.5, 4.5, (40, 25), 45),
        _flow("vertical", 50, 1, (3, 7), (15, 15, 15), 40),
        _flow("fins-up", 75, 1.5, 8, 15, 35),
        _flow("fins-up", 150, 2, 7, 35, 60),
        _flow("fins-up", 50, 1, 4, 25, 70),
        _flow("duct", 100, 1.2, 3, 30, 2),
        _flow("duct", 40, 0.6, 1.5, 15, 3),
        _flow("duct", 70, 1, (1.5, 3), (20, 20, 20), 1.5),
        _flow("duct", 90, 1.5, 2.5, (30, 24), 1),
        _flow("duct", 50, 0.5, 4, (16, 10, 3), 0.6),
    ),
    "test": (
        _flow("vertical", 90, 1, 6, 28, 45),
        _flow("vertical", 160, 1.8, 9, 18, 55),
        _flow("vertical", 70, 1.2, 4, (26, 14), 60),
        _flow("wind", 100, 1.5, 3, 30, 1.5),
        _flow("wind", 40, 0.8, 1.6, 15, 0.8),
        _flow("wind", 60, 1.2, 5, 18, 1.2),
        _flow("wind", 100, 1, 2.5, (30, 20), 0.7),
        _flow("fins-up", 90, 1.2, 3.5, 28, 55),
        _flow("fins-up", 120, 2, 10, 22, 40),
        _flow("duct", 75, 1, 2.5, 22, 1.4),
        _flow("duct", 45, 1.2, 3.5, 12, 1),
        _flow("duct", 80, 0.8, 2, (18, 13), 0.7),
        _flow("duct", 110, 1, (2, 3.5), (16, 16, 16), 0.9),
    ),
    "design": (
        _flow("vertical", 80, 1.2, 13.6, (40, 20), 50),
        _flow("duct", 100, 0.8, 2.3, 27.5, 1.5),
    ),
}


def columns(name: str, flow: StraightFlow) -> dict[str, str]:
    """Return the columns that say which flow a row is of."""
    sizes = {key: getattr(flow, key) for key in ("thickness_mm", "gap_mm", "height_mm")}
    return {
        "set": name,
        "arrangement": flow.arrangement,
        "length_mm": f"{flow.length_mm:g}",
        **{key: " ".join(f"{size:g}" for size in each) for key, each in sizes.items()},
        "excess_K": f"{flow.excess:g}",
        "speed_m_s": f"{flow.wind:g}",
    }
