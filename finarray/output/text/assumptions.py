"""What a result takes for granted, in words."""

from collections.abc import Iterator

from finarray.case.schema import Case
from finarray.common import required
from finarray.display import Display, display_for
from finarray.output.text.air_wording import orientation
from finarray.output.text.phrases import gas_name
from finarray.records.setup import SetupRecord
from finarray.records.solution import Solution

_BY_FIN_TYPE = {
    "serrated": "Each segment has one temperature across its width, and loses heat at its "
    "cut edges.",
    "wavy": "The waves are rated as a herringbone, and add area and metal. The sheet is solved, "
    "drawn and exported flat.",
    "louvred": (
        "The louvres act on h alone, and the sheet is solved, drawn and exported whole. Their cuts "
        "hinder the heat's way through it, but Wang's h was measured with that left out too."
    ),
}


def assumed_size_sentences(solution: Solution, units: Display) -> Iterator[str]:
    """Yield a sentence for each size of the waves or louvres that the case did not give."""
    for key, metres in solution.assumed_sizes_m.items():
        size = units.size.text(metres, 3)
        yield f"The {key.replace('_', ' ')} was not given, and is assumed to be {size}."


def _outside_h_sentences(setup: SetupRecord, gas: str) -> Iterator[str]:
    """Yield the sentences on where the outside h comes from, and how it is spread over the fins."""
    source, varies = setup.outside_h_source, setup.h_varies_over_fins
    spread = "follows the local gap over each face" if varies else "is uniform in each gap"
    spread = spread if setup.fin_kind else "is uniform"
    if setup.air_motion == "duct":
        yield (
            f"The duct fits closely, so all of the {gas} passes between the fins. It arrives "
            "evenly, and divides so that every gap loses the same pressure. What touches the duct "
            "gives it no heat. The pressure drop is the fins' alone."
        )
    elif setup.air_motion == "wind" and setup.extruded:
        yield "The wind is steady and along the fins, with room to pass over and round them."
    elif setup.air_motion == "wind":
        yield "The wind is steady and square to the tube, with room to go round it."
    elif setup.air_motion == "blown" and setup.fin_kind:
        yield (
            "The given speed is that between the fins, as in a duct that fits closely. For open "
            "air, which may go round them, give outside.wind."
        )
    if source == "flow":
        yield f"The {gas} flow is steady, laminar and Boussinesq."
    elif source == "curves":
        yield f"h comes from your own curve of j, and {spread}."
    elif source == "correlation":
        yield f"h comes from a correlation, {spread}, and is the main uncertainty."
    elif source == "none":
        yield "Nothing is convected. The answer is no surer than the emissivity."
    elif setup.h_along_fin_W_m2K:
        yield (
            "h is as given from root to tip, straight between its values, and the same on every "
            "fin. Between the fins it is the first value. The answer is no surer than that h."
        )
    elif setup.air_warms_between_fins:
        yield "The answer is no surer than the h that was given."
    else:
        yield "h is as given, and the same on every face. The answer is no surer than that h."


def _surface_sentence(solution: Solution, case: Case) -> str:
    """Return the sentence on where the heat enters, and on which surfaces are insulated."""
    if case.geometry:
        return "Surfaces of your mesh that are not inside, outside or tip are insulated."
    if solution.sources:
        rest = (
            "The rest of the back is" if case.base else "The rest of both ends, and any bore, are"
        )
        return f"Each device heats its footprint evenly with all its power. {rest} insulated."
    if case.base:
        return "The heat enters over all of the base's back."
    if required(required(solution.setup).base).heated_end:
        return (
            "The heat enters over all of the end at z = 0. Any bore and the far end are insulated."
        )
    return f"The ends of the {'wall' if case.wall else 'tube'} are insulated."


def assumptions(solution: Solution, case: Case) -> Iterator[str]:
    """Yield a sentence for each simplification of the model that gave this result."""
    outside, gas = case.outside, gas_name(case)
    setup = required(solution.setup)
    kind, part = setup.fin_kind, "heat sink" if case.base else "tube"
    changes = "cools" if solution.heat_rate_W < 0 else "warms"
    yield _surface_sentence(solution, case)
    if solution.sources and solution.transient:
        yield "The devices store no heat, so a junction rises above its footprint at once."
    if case.wall:
        yield "The wall is wide: nothing varies along the fins, and their edges lose no heat."
    if kind and not kind.has_rim:
        yield "Each tube owns the part of the sheet nearest to it. No heat crosses to the next."
    if kind and kind.type in _BY_FIN_TYPE:
        yield _BY_FIN_TYPE[kind.type]
    yield from assumed_size_sentences(solution, display_for(case))
    if case.fins and case.fins.outline and setup.air_motion == "still":
        yield "The plates stand in open air, with their width upright. An enclosure is left out."
    if case.model == "thin-fin":
        yield "Temperature does not vary across a fin's thickness."
    if case.fins and not case.fins.contact_resistance:
        yield "The fins are in perfect thermal contact with their base."
    inside_h = "h inside is that of a horizontal tube. " * (not case.inside.h)
    if setup.condenses_steam:
        yield f"{inside_h}The steam is dry and free of air where it enters."
        if case.transient:
            yield "In a warm-up the steam keeps the pressures that it has in the steady state."
    elif (
        solution.stream and solution.stream.phases and solution.stream.phases.two_phase_share > 1e-9
    ):
        yield f"{inside_h}Both phases move at one speed, and carry no oil."
    elif case.inside.fluid:
        yield "The stream is mixed across the bore, and stays as one phase."
    if case.inside.fluid:
        yield "The bore is smooth. The pressure drop leaves out nozzles, valves and any height."
    if gas == "liquid" and setup.air_motion:
        yield "The liquid outside keeps its given properties, even beside the hot or cold metal."
    if stands := orientation(setup):
        yield f"The part stands with its {stands}."
    yield from _outside_h_sentences(setup, gas)
    if solution.bank:
        yield f"The {gas} enters evenly, {changes} row by row, and does not mix along the tubes."
        yield "All rows have one h. Figures of the fins, and the pictures, are the mean tube's."
        yield (
            f"The {gas}'s pressure drop leaves out ducts, plenums, and its change of speed as "
            f"it {changes}."
        )
    elif solution.duct:
        yield f"The {gas} {changes} along each gap, and does not mix with that of the next."
    elif setup.air_warms_between_fins:
        yield (
            f"The {gas} {changes} between the fins. h allows for that, and is on the temperature "
            f"of the approaching {gas}."
        )
    elif setup.air_motion == "still" and setup.outside_h_source == "correlation":
        yield (
            f"The {gas} is still, with room all round. h is on its temperature far from the {part}."
        )
    elif setup.outside_h_source not in ("flow", "none"):
        yield f"The {gas} stays at its given temperature all round the {part}."
    if solution.latent_W:
        yield "Water condenses with a Lewis factor of 1, and drains at once. h is the dry one."
    elif solution.heat_rate_W < 0 and not solution.humidity and gas != "liquid":
        yield f"The {gas} is dry, so nothing condenses."
    if solution.heat_rate_range_W:
        yield "The range takes every correlation at the low end of its own, and then the high."
    if outside.tip == "insulated":
        yield "The fin tips are insulated."
    if not outside.emissivity:
        yield "There is no radiation."
    elif solution.bank and solution.bank.tubes > 1:
        yield "Surfaces are grey. Only the radiation that leaves the bank counts."
    elif outside.mutual or not (case.fins or case.geometry):
        yield "Surfaces are grey and diffuse, and exchange radiation with each other."
    else:
        yield "Each surface sees only the surroundings, which overstates radiation from close fins."
    if solution.mesh.fins_shown:
        yield "Equal fins were solved one pitch at a time. The numerical error allows for that."
    yield "The numerical error compares two meshes; it leaves out errors in the inputs."
