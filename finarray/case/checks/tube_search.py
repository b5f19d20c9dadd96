"""Checks of a search over zones, pitch or tube length. Each yields (dotted key, cause)."""

from finarray import limits as size_limits
from finarray.case.checks.faults import Check, Faults, only_with
from finarray.case.resolve.open_air import (
    solved_air_in_words,
    solves_the_air,
)
from finarray.case.resolve.part import base_of, count_of, fins_of, pitch_of, wall_material
from finarray.case.resolve.search import is_searched_by_zones, range_of, search_of
from finarray.case.schema import Case
from finarray.conditions.inside import table_falls_short
from finarray.model.optimization import (
    BANK_KEYS,
    BASE_KEYS,
    LAYOUT_KEYS,
    SPACING_KEYS,
    WALL_KEYS,
    WHOLE_PART_KEYS,
)


@only_with("optimize")
def _zones(case: Case) -> Faults:
    """Check a search of a bare tube, or one whose fins have to be alike within zones.

    They have to be if `optimize.zones` is given, or the pitch, the tube's length or the bank
    varies.
    """
    search, base = search_of(case), base_of(case)
    vary, spacing = search.vary, [key for key in SPACING_KEYS if key in search.vary.ranges]
    asked = [f"optimize.vary.{key}" for key in WHOLE_PART_KEYS if key in vary.ranges]
    asked = asked * is_searched_by_zones(case) + ["optimize.zones"] * bool(search.zones)
    if not case.fins:
        for key in sorted(vary.ranges.keys() - {"tube_length", *WALL_KEYS, *BASE_KEYS, *BANK_KEYS}):
            yield (
                f"optimize.vary.{key}",
                "needs fins; of a bare tube only its own sizes and its bank can vary",
            )
        for key in ("zones", *(["method"] if search.method == "rules" else [])):
            if getattr(search, key):
                yield f"optimize.{key}", "needs fins"
        for key in search.limits.given.keys() & {"fin_volume", "fin_mass", "total_length", "gap"}:
            yield f"optimize.limits.{key}", "needs fins"
    if not asked:
        return
    fins = case.fins
    for clash, name in (
        (vary.position, "optimize.vary.position"),
        (vary.count and (spacing or vary.ranges.keys() & set(LAYOUT_KEYS)), "optimize.vary.count"),
        (fins and fins.positions, "fins.positions"),
        (fins and fins.lists and not (search.zones or fins.zones), "fins that all differ"),
        (search.method == "rules", "method: rules"),
        (search.method == "golden-section" and (search.zones or 1) > 1, "golden-section"),
        (solves_the_air(case), solved_air_in_words(case)),
    ):
        if clash:
            yield asked[0], f"cannot be combined with {name}"
    if base.length is None:
        yield asked[0], "needs the length of the tube or wall"
    elif fins:
        yield from _zone_counts(case, base.length)


def _zone_counts(case: Case, span: float) -> Faults:
    search, count = search_of(case), count_of(case)
    vary, pitch = search.vary, pitch_of(case) or span / count
    spans = (vary.tube_length.min, vary.tube_length.max) if vary.tube_length else (span, span)
    pitches = (vary.pitch.min, vary.pitch.max) if vary.pitch else (pitch, pitch)
    fewest = min(count, vary.count.min if vary.count else int(spans[0] / pitches[1] * (1 + 1e-9)))
    zones = search.zones or fins_of(case).zones or 1
    if search.zones and fins_of(case).zones not in (None, search.zones):
        yield "optimize.zones", "differs from fins.zones"
    if zones > size_limits.ZONES:
        yield "optimize.zones", f"is above the limit of {size_limits.ZONES}"
    elif fewest < zones:
        key = "optimize.zones" if search.zones else "optimize.vary"
        yield key, f"the tube may hold only {fewest} fins, and needs {zones}"
    if spans[1] / pitches[0] > size_limits.FINS * (1 + 1e-9):
        yield "optimize.vary", f"allows more than the limit of {size_limits.FINS:,} fins"


@only_with("optimize")
def _tube_length(case: Case) -> Faults:
    """Check a search that changes the amount of tube, by its length or by the number of tubes."""
    search = search_of(case)
    ratio = (search.objective or "").startswith("effectiveness")
    if ratio and search.vary.ranges.keys() & {"tube_length", *BANK_KEYS}:
        yield "optimize.objective", "this ratio is for one tube in one flow of air; use min-mass"
    if not (search.vary.tube_length or search.vary.rows or search.vary.tubes_per_row):
        return
    has_wall = base_of(case).inner is not None
    if search.objective == "min-mass" and has_wall and wall_material(case).density is None:
        yield "optimize.objective", "counts the wall as its length varies, so needs its density"
    if search.objective == "min-mass" and not (has_wall or case.fins):
        yield "optimize.objective", "needs a wall or fins to weigh"


@only_with("optimize")
def _table_is_long_enough(case: Case) -> Faults:
    key = "base_length" if case.base else "tube_length"
    lengths, bore = search_of(case).vary.ranges.get(key), case.inside.temperature
    if not (lengths and bore and bore.table):
        return
    for cause in table_falls_short(bore.table, 0.0, lengths.max):
        yield f"optimize.vary.{key}.max", f"is beyond inside.temperature: {cause}"


@only_with("optimize", "fins")
def _many_fins(case: Case) -> Faults:
    search, fins = search_of(case), fins_of(case)
    ranges = search.vary.ranges
    count = max(count_of(case), search.vary.count.max if search.vary.count else 0)
    zoned = search.zones or (ranges.keys() & set(WHOLE_PART_KEYS) and is_searched_by_zones(case))
    shared = all(range_of(case, key).shared for key in ranges if key != "count")
    alike = zoned or (
        shared and "tube_length" not in ranges and search.method != "rules" and not fins.lists
    )
    if count > size_limits.UNEQUAL_FINS and not alike:
        yield (
            "optimize",
            f"{count:,} fins that may all differ are above the limit of "
            f"{size_limits.UNEQUAL_FINS:,}; set optimize.equal: true, or give optimize.zones",
        )


CHECKS: tuple[Check, ...] = (_zones, _tube_length, _table_is_long_enough, _many_fins)
