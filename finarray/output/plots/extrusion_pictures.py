"""The temperatures of an extrusion: a map of the face that is heated, a cut, and a 3-D view."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from finarray.case.resolve.extrusion import sources_of
from finarray.case.schema import Case
from finarray.output.plots import graphs
from finarray.output.plots.extrusion_drawing import outline_devices, way_of_the_air
from finarray.output.plots.pictures import Scene
from finarray.records.solution import Solution

_FLATTEST = 0.12  # a panel's shorter side over its longer; beyond this it is stretched


class ExtrusionScene(Scene):
    """An extrusion's field. A base's back, or the end where heat or fluid enters, is at z = 0."""

    def __init__(self, solution: Solution, case: Case) -> None:
        super().__init__(solution, case)
        self._devices = sources_of(case).devices if case.sources else ()
        self._junctions = [each.junction_temperature_K for each in solution.sources]
        self._is_flat = bool(case.base)
        self._cutaway_title = (
            "Seen from the fins" if self._is_flat else "Seen from the end at z = 0"
        )

    def cutaway_surface(self) -> Any:
        """Return the whole surface, since the cut in `contours` shows what is inside."""
        return self._surface

    def _view(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        if self._setup.orientation == "horizontal" and not self._is_flat:
            return (1, 0.45, -0.9), (0, 1, 0)
        if not self._is_flat:
            return (0.45, 0.75, -1), (0, 0, 1)
        if self._setup.orientation == "vertical":
            return (0.45, 0.6, 1), (0, 1, 0)
        return (0.45, -1, 0.75), (0, 0, 1)

    def contours(self) -> Figure:
        """Draw the heated face with its devices outlined, and a cut through the fins."""
        size, surface = self.units.size.name, self._surface
        near = np.abs(surface.cell_centers().points[:, 2]) < 1e-9 * surface.length
        face = surface.extract_cells(near).extract_surface(algorithm="dataset_surface")
        cut, cut_title, cut_labels = self._cut()
        shapes = [np.ptp(each.points[:, 1]) / np.ptp(each.points[:, 0]) for each in (face, cut)]
        shown = np.clip(shapes, _FLATTEST, 1 / _FLATTEST if self._is_flat else 1.2)
        beside = shown[0] > 0.6
        height = 2.1 + (min(4.2 * shown.max(), 5) if beside else 7 * min(shown.sum(), 1))
        made = Figure((9, height), dpi=graphs.DPI, layout="constrained")
        panels: Any = made.subplots(1, 2) if beside else made.subplots(2, 1, height_ratios=shown)
        along = "Along the fins" + f", {size}" + way_of_the_air(self._setup)
        labels = (f"Across, {size}", along) if self._is_flat else (f"x, {size}", f"y, {size}")
        titles = "The back of the base" if self._is_flat else "The end at z = 0", cut_title
        for axes, plane, title, (x, y), true, drawn in zip(
            panels, (face, cut), titles, (labels, cut_labels), shapes, shown
        ):
            self._fill(axes, plane)
            title += " (stretched)" * bool(true != drawn)
            axes.set(xlabel=x, ylabel=y, title=title, aspect=drawn / true)
        degrees = self.units.temperature
        notes = [f"junction {degrees.of(each):z.0f} {degrees.name}" for each in self._junctions]
        outline_devices(panels[0], self._devices, self.units.size, notes)
        self._colour_bar(made, panels)
        graphs.say_how_it_stands(made, self._setup)
        made.draw_without_rendering()  # axes of fixed proportions settle only at a second pass
        return made

    def _cut(self) -> tuple[Any, str, tuple[str, str]]:
        """Return a plane cut in x and y, its title, and the names of its axes.

        A flat sink is cut across its fins where it is hottest, and a round one along its first fin.
        """
        grid, size = self.grid, self.units.size.name
        if self._is_flat:
            degrees = grid[self._name]
            extreme = np.abs(degrees - self.units.temperature.of(self._case.outside.temperature))
            along = 0.999 * grid.points[extreme.argmax(), 1] + 1e-6 * grid.length
            cut = grid.slice("y", origin=(0, along, 0))
            cut.points = cut.points[:, [0, 2, 1]]
            title = f"Across the fins, at {round(along, 1):zg} {size} along"
            return cut, title, (f"Across, {size}", f"Height, {size}")
        angle = np.pi / (len(self._fins) or np.inf) + 1e-5
        cut = grid.slice((np.cos(angle), -np.sin(angle), 0), origin=(1e-6 * grid.length, 0, 0))
        x, y, z = cut.points.T
        cut.points = np.column_stack([x * np.sin(angle) + y * np.cos(angle), z, 0 * z])
        title = "Along the axis" + ", through fin 1" * bool(self._fins)
        return cut, title, (f"From the axis, {size}", f"z, {size}{way_of_the_air(self._setup)}")

    def _fill(self, axes: Any, plane: Any) -> None:
        """Fill a plane's cells with the bands of its temperature."""
        cells = plane.triangulate()
        x, y, _ = cells.points.T
        bands = {"levels": self.levels, "colors": self._colours(range(self._colours.N))}
        axes.tricontourf(x, y, cells.regular_faces, cells[self._name], **bands)
