"""Cases of extrusions that several test files use."""

import numpy as np

AIR = {"density": 1.16, "specific_heat": 1007, "viscosity": 1.86e-5, "conductivity": 0.0265}
METAL = {"conductivity": 200, "density": 2700, "specific_heat": 900}
FAN = [[0, 50], [0.004, 32], [0.009, 0]]


def sink(outside=None, **keys):
    """Return a 60 by 50 mm sink with eight fins and one device. A key of None is left out."""
    case = {
        "base": {"width": 0.06, "length": 0.05, "thickness": 0.004},
        "fins": {"count": 8, "height": 0.025, "thickness": 0.0015},
        "material": METAL,
        "sources": [{"name": "Q1", "power": 20, "size": [0.01, 0.014], "resistance": 0.8}],
        "outside": {"temperature": "300 K"} | (outside or {"h": 40}),
    }
    if "inside" in keys:
        del case["sources"]
    return {key: value for key, value in (case | keys).items() if value is not None}


def sunflower(outside=None, **keys):
    """Return a rod with twelve longitudinal fins, and a round device on its end."""
    shape = {
        "base": None,
        "tube": {"outer_radius": 0.013, "length": 0.04},
        "fins": {"direction": "longitudinal", "count": 12, "height": 0.02, "thickness": 0.0012},
    }
    if "inside" not in keys:
        shape["sources"] = [{"name": "LED", "power": 10, "diameter": 0.012}]
    return sink(outside, **shape | keys)


def random_sink(seed):
    """Return a sink or a sunflower with random fins, devices, air and radiation."""
    random = np.random.default_rng(seed)

    def between(low, high, count=None):
        return np.exp(random.uniform(np.log(low), np.log(high), count)).tolist()

    count, is_round, thickness = (
        int(random.integers(2, 14)),
        random.random() < 0.25,
        between(6e-4, 3e-3),
    )
    heights = between(0.003, 0.05, count) if random.random() < 0.5 else between(0.008, 0.05)
    fins = {"count": count, "height": heights, "thickness": thickness}
    width, length = count * (thickness + between(0.0012, 0.012)), between(0.03, 0.15)
    air = [
        {"h": between(5, 300)},
        {"still_air": True, "orientation": "vertical"},
        {"still_air": True, "orientation": "vertical" if is_round else "fins-up"},
        {"wind": between(0.3, 6)},
        {"duct": {"velocity": between(0.3, 15)}},
        {"duct": {"fan_curve": FAN}},
    ][random.integers(6)] | {"emissivity": float(random.choice([0, 0, 0.1, 0.9]))}
    metal = METAL | {"conductivity": between(15, 400)}
    if is_round:
        radius = max(width / 2 / np.pi, 0.006)
        device = {"power": 3, "diameter": radius * between(0.3, 1.0)}
        device["at"] = [0.4 * radius * random.integers(2), 0]
        tube, fins = (
            {"outer_radius": radius, "length": length},
            fins | {"direction": "longitudinal"},
        )
        return sunflower(air, tube=tube, fins=fins, material=metal, sources=[device])
    if random.random() < 0.3:
        fins |= {"profile": "trapezoidal", "tip_ratio": random.uniform(0.2, 1)}
    places, devices = int(random.integers(1, 4)), []
    for place in range(places):
        size = [width * between(0.1, 0.9), length / places * between(0.1, 0.9)]
        along = length * ((place + 0.5) / places - 0.5)
        at = [(width - size[0]) / 2 * random.uniform(-1, 1), along]
        footprint = {"size": size} if random.random() < 0.7 else {"diameter": min(size)}
        devices.append({"power": between(0.5, 4), "at": at, "resistance": 0.5} | footprint)
    base = {"width": width, "length": length, "thickness": between(0.001, 0.012)}
    return sink(air, base=base, fins=fins, material=metal, sources=devices)
