"""Temperature contours by PyVista.

The isotherms are the edges between bands of colour. Lines drawn over the metal would hide thin
fins, and break up where they pass through a curved surface.
"""

from typing import Any

import numpy as np
import pyvista as pv
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from finarray.case.resolve.part import base_of, fin_type_of
from finarray.case.schema import Case
from finarray.common import Array, required
from finarray.display import display_for
from finarray.geometry.stacked.fin_types import Serrated
from finarray.output.field import VTK_CELLS
from finarray.output.plots import graphs, segments
from finarray.output.plots.window import window_of
from finarray.output.text.air_wording import orientation
from finarray.records.solution import Solution

_WET_LINE: dict[str, Any] = {"color": "#00c8e0", "linewidth": 2}
_FLATTEST, _TALLEST = 0.15, 3.0  # a picture's height over its width; beyond these it is stretched
_MOST_TRIANGLES = 120_000  # that a browser is sent
_MOST_LINES = 4  # in the chart of temperature along the fins


class Scene:
    """A result's temperature field in PyVista, in display units, and the pictures made of it."""

    def __init__(self, solution: Solution, case: Case) -> None:
        metal = required(solution.fields).metal
        self.solid, self._case = metal.points.shape[1] == 3, case
        self.width = (
            case.wall.width if case.wall else case.geometry.width if case.geometry else None
        )
        self._setup = required(solution.setup)
        self.units = units = display_for(case)
        window = window_of(solution)
        self._of_tube = " of the mean tube" * (solution.tubes > 1)
        self.which = self._of_tube + window.words
        self._fins = list(enumerate(solution.fins, 1))[window.fins]
        self._cutaway_title = f"Cut-away{self.which}"
        height = metal.points[metal.cells, -1].mean(axis=1)
        cells = metal.cells[(window.low < height) & (height < window.high)]
        grid = pv.UnstructuredGrid(
            {VTK_CELLS[metal.cell_type]: cells}, units.size.of(metal.in_space)
        )
        self._name = f"temperature_{units.temperature.name[-1]}"
        grid[self._name] = units.temperature.of(metal.values["temperature_K"])
        self.grid = grid.clean(tolerance=1e-9 * grid.length, produce_merge_map=False)
        self._surface = skin(self.grid)
        low, high = self.grid.get_data_range(self._name)
        self.colour_from(low, high)
        dew = required(solution.fields).dew_point
        self._dew = (
            units.temperature.of(dew) if dew and low < units.temperature.of(dew) < high else None
        )
        self._all_wet = bool(dew and high <= units.temperature.of(dew))
        self._cuts: dict[int, tuple[float, int]] = {}  # by fin: the cuts' inner radius and count
        if isinstance(made := fin_type_of(case), Serrated):
            for number, fin in self._fins:
                sizes = base_of(case).outer, np.array(fin.length_m)
                count = round(float(made.segments(*sizes)))
                self._cuts[number] = float(units.size.of(made.cut_radius(*sizes))), count

    def colour_from(self, low: float, high: float) -> None:
        """Let the bands of colour span these temperatures, which are in display units."""
        self.span = low, high
        self.levels = MaxNLocator(16).tick_values(low, max(high, low + 1e-3))
        self._colours = colormaps[graphs.COLOURS].resampled(len(self.levels) - 1)

    def _furthest(self) -> Array:
        """Return the point of the surface that lies furthest from the axis."""
        points = self._surface.points
        return np.array(points[np.hypot(*points.T[:2]).argmax()])

    def plane_view(self) -> tuple[Any, tuple[str, str], str]:
        """Return a flat cut through the body in x and y, the names of its axes, and its title."""
        size = self.units.size.name
        if self._cuts:
            number, fin = max(self._fins, key=lambda each: abs(each[1].heat_rate_W))
            ((radius, degrees),) = self._sampled({"": self._through(fin.position_m)}).values()
            whole = segments.face(radius, degrees, self._name, *self._cuts[number])
            return whole, (f"x, {size}", f"y, {size}"), f"Through fin {number:,}{self._of_tube}"
        if not self.solid:
            plane = self._surface.copy()
            plane.points = plane.points[:, [1, 0, 2]]
            across = size if self.width else f"Radius, {size}"
            return plane, (f"Along the axis, {size}", across), f"The section{self.which}"
        if not self._case.fins:
            plane = self.grid.slice(
                "y", origin=np.add(self.grid.center, [0, 1e-4 * self.grid.length, 0])
            )
            plane.points = plane.points[:, [0, 2, 1]] * [1, 1, 0]
            return plane, (f"Across, {size}", f"Along the axis, {size}"), "The middle plane"
        number, z = self._largest_plate()
        quarter = self.grid.slice("z", origin=(0, 0, z))
        quarter.points = quarter.points * [1, 1, 0]
        whole = _mirrored(quarter, [(1, 1), (-1, 1), (-1, -1), (1, -1)])
        labels = f"x, {size}", f"y, {size}"
        if self._setup.air_motion == "still":  # the plate stands, as in the drawing
            whole.points = whole.points[:, [1, 0, 2]]
            labels = f"y, {size}", f"x, upward, {size}"
        elif self._setup.air_motion:
            labels = f"x, {size}", f"y, along the flow, {size}"
        return whole, labels, f"Through fin {number:,}{self._of_tube}"

    def _largest_plate(self) -> tuple[int, float]:
        """Return the largest plate's number, and a height at which to cut it.

        The height is just off the plate's middle, where the faces of cells may meet.
        """
        size, z = self.units.size, self._furthest()[2]
        number, fin = min(self._fins, key=lambda each: abs(size.of(each[1].position_m) - z))
        return number, size.of(fin.position_m + 1e-3 * fin.thickness_m)

    def along_fins(self) -> dict[str, tuple[Array, Array]]:
        """Return radii and temperatures from the bore to the tip, by the label of each line."""
        reach = self._furthest()
        if self.solid:
            z, corner = self._largest_plate()[1], np.arctan2(reach[1], reach[0])
            angles = {"along x": 1e-6, "along y": np.pi / 2 - 1e-6}
            angles |= {"to a corner": corner} if 0.05 < corner < np.pi / 2 - 0.05 else {}
            radius = np.linspace(0, np.hypot(*reach[:2]), 400)
            lines = {
                name: np.column_stack([radius * np.cos(a), radius * np.sin(a), 0 * radius + z])
                for name, a in angles.items()
            }
        else:
            ends = [[fin.tip_temperature_K, fin.root_temperature_K] for _, fin in self._fins]
            tips = max(np.transpose(ends), key=np.ptp)  # or the roots, if those differ more
            alike = np.ptp(self.units.temperature.of(np.array(tips))) < 0.02 * np.ptp(self.levels)
            count = 1 if alike else min(_MOST_LINES, len(tips))
            chosen = np.sort(np.argsort(tips)[np.linspace(0, len(tips) - 1, count).astype(int)])
            lines = {
                f"fin {number:,}": self._through(fin.position_m)
                for number, fin in (self._fins[index] for index in chosen)
            }
        return self._sampled(lines)

    def _through(self, height: float) -> Array:
        """Return points on a radial line across the section, at this height [m]."""
        radius = np.linspace(self.grid.bounds[0], self.grid.bounds[1], 400)
        return np.outer(radius, [1, 0, 0]) + [0, self.units.size.of(height), 0]

    def _sampled(self, lines: dict[str, Array]) -> dict[str, tuple[Array, Array]]:
        """Return the radii and temperatures along each line of points. NaN is outside the metal."""
        found = pv.PolyData(np.vstack(list(lines.values()))).sample(self.grid)
        degrees = np.where(found["vtkValidPointMask"], found[self._name], np.nan)
        radii = (np.hypot(*each.T[:2]) if self.solid else each[:, 0] for each in lines.values())
        return dict(zip(lines, zip(radii, degrees.reshape(len(lines), -1))))

    def cutaway_surface(self) -> Any:
        """Return the surface of the body with a quarter taken out, its axis along z."""
        if self.solid and self._case.fins:
            return _mirrored(self._surface, [(-1, 1), (-1, -1), (1, -1)])
        if self.solid:
            return self._surface
        plane = self._surface.copy()
        plane.points = plane.points[:, [0, 2, 1]]
        plane, cut = self._without_segments(plane)
        rim = segments.rim_of(plane)
        if self.width:
            depth = [0, -min(self.units.size.of(self.width), 0.6 * plane.length), 0]
            return pv.merge([plane, rim.extrude(depth, capping=False)], merge_points=False)
        turned = rim.extrude_rotate(resolution=54, angle=-270, capping=False)
        return pv.merge([plane, plane.rotate_z(90), turned, *cut], merge_points=False)

    def _without_segments(self, plane: Any) -> tuple[Any, list[Any]]:
        """Return the part of a section that goes all round, and a serrated fin's segments."""
        if not self._cuts:
            return plane, []
        r, _, z = plane.cell_centers().points.T
        whole, cut = np.ones(len(r), dtype=bool), []
        for number, fin in self._fins:
            middle, thickness = self.units.size.of(np.array([fin.position_m, fin.thickness_m]))
            beyond = (r > self._cuts[number][0]) & (np.abs(z - middle) < thickness / 2)
            cut += segments.three_quarters(skin(plane.extract_cells(beyond)), *self._cuts[number])
            whole &= ~beyond
        return skin(plane.extract_cells(whole)), cut

    def plotter(self, surface: Any, lit: bool, **options: Any) -> Any:
        """Return a PyVista plotter of a surface. If `lit`, it is shaded, and seen at an angle."""
        plotter = _plotter(surface, lit, self._name, self._colours, self.levels, **options)
        if lit:
            edges = surface.extract_feature_edges(
                50, non_manifold_edges=False, manifold_edges=False
            )
            lines = plotter.add_mesh(edges, color="#d8dee6", line_width=1.5, lighting=False)
            lines.mapper.SetResolveCoincidentTopologyToPolygonOffset()
            plotter.view_vector(*self._view())
        return plotter

    def _view(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Return the direction from which the body is seen, and the one that is up."""
        if self._setup.orientation == "horizontal":  # a plate's x is up in still air
            return (0.7, 1, -0.4), (1, 0, 0)
        return (0.9, 1, 0.45) if self.width else (1, 0.9, 0.3), (0, 0, 1)

    def _colour_bar(self, made: Figure, axes: Any) -> None:
        bands = ScalarMappable(Normalize(self.levels[0], self.levels[-1]), self._colours)
        graphs.temperature_bar(made, bands, axes, self.units)

    def contours(self) -> Figure:
        """Draw the temperatures on a flat cut, with a chart of them along the fins."""
        plane, labels, title = self.plane_view()
        size = np.ptp(plane.points[:, :2], axis=0)
        is_section = not (self.solid or self._cuts)
        axis_upward = is_section and self._has_axis_upward(*size)
        if axis_upward:
            plane.points, size, labels = plane.points[:, [1, 0, 2]], size[::-1], labels[::-1]
        extent, shape = plane.bounds[:4], float(np.clip(size[1] / size[0], _FLATTEST, _TALLEST))
        stretched = bool(shape != size[1] / size[0])
        wet_line = self._wet_line(plane)
        plane.points = (plane.points - plane.center) * [1 / size[0], shape / size[1], 0]
        pixels = round(min(1400, 800 / shape))
        plotter = self.plotter(
            plane, lit=False, off_screen=True, window_size=(pixels, round(pixels * shape))
        )
        plotter.view_xy()
        plotter.camera.parallel_scale = shape / 2

        charted, beside = bool(self._fins), shape > 0.6
        height = 5.2 if beside else 2 + 8 * shape + 2.6 * charted
        made = Figure((9, height), dpi=graphs.DPI)
        # Laid out in one pass, a picture of fixed proportions may leave its title no room.
        made.set_layout_engine("constrained", rect=(0, 0, 1, 1 - 0.25 / height))
        if not charted:
            axes = made.subplots()
        elif beside:
            axes, chart = made.subplots(1, 2, width_ratios=[3, 2])
        else:
            axes, chart = made.subplots(2, 1, height_ratios=[8 * shape, 2])
        axes.imshow(_snapshot(plotter), extent=extent, aspect=shape * size[0] / size[1])
        title += ", wet all over" * self._all_wet + " (stretched)" * stretched
        axes.set(xlabel=labels[0], ylabel=labels[1], title=title)
        axes.ticklabel_format(useOffset=False)
        if len(wet_line):
            axes.plot(*wet_line.T, **_WET_LINE)
        self._colour_bar(made, axes)
        if charted:
            self._chart(chart)
        turned = is_section and axis_upward != (self._setup.orientation == "vertical")
        graphs.say_how_it_stands(made, self._setup, turned)
        return made

    def _has_axis_upward(self, along: float, across: float) -> bool:
        """Return whether to draw a section of these extents with the tube's axis up the page.

        It is drawn as it stands, unless that would stretch it or the orientation is not known.
        """
        vertical = self._setup.orientation == "vertical"
        shape = along / across if vertical else across / along
        if self._setup.orientation and shape <= _TALLEST:
            return vertical
        return bool(across > 1.3 * along)  # a few long fins read better lying down

    def _wet_line(self, plane: Any) -> Array:
        """Return the isotherm of the dew point as rows (x, y), with NaN between its pieces."""
        line = plane.contour([self._dew], self._name) if self._dew else None
        if not (line and line.n_lines):
            return np.empty((0, 2))
        ends = line.points[line.lines.reshape(-1, 3)[:, 1:], :2]
        return np.concatenate([ends, np.full_like(ends[:, :1], np.nan)], axis=1).reshape(-1, 2)

    def _chart(self, axes: Any) -> None:
        """Chart the temperature from the bore to the tip of a few fins."""
        if self._dew:
            axes.axhline(self._dew, label="dew point: wet below", **_WET_LINE)
        for label, line in self.along_fins().items():
            axes.plot(*line, label=label)
        units, where = self.units, "From the back of the wall" if self.width else "Radius"
        axes.set(xlabel=f"{where}, {units.size.name}", title="From the inside to the tip")
        axes.set_ylabel(f"Temperature, {units.temperature.name}")
        axes.ticklabel_format(useOffset=False)
        axes.grid(alpha=0.3)
        axes.legend(loc="upper right" if self._fins[0][1].heat_rate_W > 0 else "lower right")

    def cutaway(self) -> Figure:
        """Draw the body with a quarter taken out, coloured by temperature."""
        surface = self.cutaway_surface()
        plotter = self.plotter(surface, lit=True, off_screen=True, window_size=(1150, 1150))
        image = _snapshot(plotter)
        drawn = image.view(np.uint32)[..., 0] != 0xFFFFFFFF
        rows, columns = (np.flatnonzero(drawn.any(axis=other)) for other in (1, 0))
        image = image[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        made, axes = graphs.figure(height=1.8 + min(8 * image.shape[0] / image.shape[1], 5.5))
        axes.imshow(image)
        made.suptitle(self._cutaway_title)
        axes.set_axis_off()
        self._colour_bar(made, axes)
        graphs.say_how_it_stands(made, self._setup)
        return made

    def as_triangles(self) -> dict[str, Any]:
        """Return the cut-away body as plain lists, for a browser to draw and turn.

        They are a title, the points, the triangles, each point's temperature, the bands of colour,
        and the directions from which it is seen and which is up.
        """
        surface = self.cutaway_surface().triangulate().clean(polys_to_lines=False)
        if surface.n_cells > _MOST_TRIANGLES:
            share = 1 - _MOST_TRIANGLES / surface.n_cells
            surface = surface.decimate_pro(share, preserve_topology=True, feature_angle=20)
        seen_from, up = self._view()
        return {
            "title": self._cutaway_title,
            "points": surface.points.T.astype(float).round(5).tolist(),
            "triangles": surface.regular_faces.T.tolist(),
            "degrees": np.round(surface[self._name], 3).tolist(),
            "span": [self.levels[0], self.levels[-1]],
            "colours": [to_hex(self._colours(band)) for band in range(self._colours.N)],
            "seen_from": seen_from,
            "up": up,
            "units": {"size": self.units.size.name, "temperature": self.units.temperature.name},
        }

    def interactive(self) -> Any:
        """Return a plotter of the cut-away body that the user can turn and zoom."""
        plotter = self.plotter(self.cutaway_surface(), lit=True)
        if stands := orientation(self._setup):
            plotter.add_text(stands.capitalize(), font_size=10, color="black")
        plotter.add_scalar_bar(
            f"Temperature, {self.units.temperature.name}",
            mapper=next(iter(plotter.actors.values())).mapper,
            color="black",
        )
        return plotter


def skin(data: Any) -> Any:
    """Return the outer surface of a PyVista grid."""
    return data.extract_surface(nonlinear_subdivision=1, algorithm="dataset_surface")


def _plotter(surface: Any, lit: bool, name: str, colours: Any, levels: Any, **options: Any) -> Any:
    plotter = pv.Plotter(**options)
    plotter.set_background("white")
    plotter.enable_parallel_projection()
    if options.get("off_screen"):  # the picture is drawn large, and then reduced
        plotter.disable_anti_aliasing()
    light = {"ambient": 0.45, "diffuse": 0.65} if lit else {"lighting": False}
    plotter.add_mesh(
        surface,
        scalars=name,
        cmap=colours,
        n_colors=colours.N,
        clim=(levels[0], levels[-1]),
        show_scalar_bar=False,
        **light,
    )
    return plotter


def _snapshot(plotter: Any) -> Any:
    """Close the plotter, and return its picture as an RGBA array."""
    image = plotter.screenshot(return_img=True)
    plotter.close()
    # matplotlib reduces an image far faster if it has four channels.
    return np.pad(image, ((0, 0), (0, 0), (0, 1)), constant_values=255)


def _mirrored(surface: Any, signs: list[tuple[int, int]]) -> Any:
    """Return copies of a surface, merged, with x and y multiplied by each pair of signs."""
    parts = [surface.copy() for _ in signs]
    for part, sign in zip(parts, signs):
        part.points = part.points * [*sign, 1]
    return pv.merge(parts, merge_points=False)


def warm_up() -> None:
    """Draw something small, so that the GL library and the filters are loaded."""
    square, colours = pv.Plane(), colormaps[graphs.COLOURS].resampled(2)
    square["x"] = square.points[:, 0]
    outer = skin(square.cast_to_unstructured_grid().clean())
    _snapshot(_plotter(outer, True, "x", colours, (0, 1), off_screen=True, window_size=(9, 9)))
