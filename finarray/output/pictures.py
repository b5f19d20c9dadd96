"""Temperature contours by PyVista."""

from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from finarray.case.schema import Case
from finarray.common import required
from finarray.model.records import Solution
from finarray.output import plots
from finarray.output.display import display_for
from finarray.output.fields import in_space

_CELLS = {"quad": 9, "hexahedron": 12, "triangle6": 22, "tetra10": 24}  # VTK's numbers


class Scene:
    def __init__(self, solution: Solution, case: Case) -> None:
        metal = required(solution.fields).metal
        self.solid, self._case = metal.points.shape[1] == 3, case
        self.width = (
            case.wall.width if case.wall else case.geometry.width if case.geometry else None
        )
        self.units = units = display_for(case)
        low, high, self.which = plots.shown_heights(solution)
        height = metal.points[metal.cells, -1].mean(axis=1)
        cells = metal.cells[(low < height) & (height < high)]
        grid = pv.UnstructuredGrid({_CELLS[metal.cell_type]: cells}, units.size.of(in_space(metal)))
        self._name = "temperature_K" if units.temperature.name == "K" else "temperature_F"
        grid[self._name] = units.temperature.of(metal.values["temperature_K"])
        self.grid = grid.clean(tolerance=1e-9 * grid.length)
        low, high = self.grid.get_data_range(self._name)
        self.range = low, max(high, low + 1e-3)
        self.levels = MaxNLocator(16).tick_values(*self.range)

    def _skin(self, data: Any) -> Any:
        return data.extract_surface(nonlinear_subdivision=1, algorithm="dataset_surface")

    def flat(self) -> tuple[Any, tuple[str, str], str]:
        """A plane view in x and y, its axes' names, and its title."""
        size = self.units.size.name
        if not self.solid:
            plane = self._skin(self.grid)
            plane.points = plane.points[:, [1, 0, 2]]
            return (
                plane,
                (f"Along the axis, {size}", size if self.width else f"Radius, {size}"),
                "the section",
            )
        if not self._case.fins:
            plane = self.grid.slice("y", np.add(self.grid.center, [0, 1e-4 * self.grid.length, 0]))
            plane.points = plane.points[:, [0, 2, 1]] * [1, 1, 0]
            return plane, (f"x, {size}", f"z, {size}"), "the middle plane"
        skin = self._skin(self.grid).compute_normals(point_normals=False, consistent_normals=False)
        faces = skin.extract_cells(np.abs(skin["Normals"][:, 2]) > 0.99)
        z = faces.cell_centers().points[:, 2]
        widest = z[np.hypot(*faces.cell_centers().points.T[:2]).round(6).argmax()]
        quarter = self._skin(faces.extract_cells(np.abs(z - widest) < 1e-6 * self.grid.length))
        quarter.points = quarter.points * [1, 1, 0]
        return (
            _mirrored(quarter, [(1, 1), (-1, 1), (-1, -1), (1, -1)]),
            (size, size),
            "the largest fin's face",
        )

    def cut_away(self) -> Any:
        """The surface of the body with a quarter taken out, its axis along z."""
        if self.solid and self._case.fins:
            return _mirrored(self._skin(self.grid), [(-1, 1), (-1, -1), (1, -1)])
        if self.solid:
            return self._skin(self.grid)
        plane = self._skin(self.grid)
        plane.points = plane.points[:, [0, 2, 1]]
        rim = plane.extract_feature_edges(
            feature_edges=False, manifold_edges=False, non_manifold_edges=False
        )
        if self.width:
            depth = [0, -min(self.units.size.of(self.width), 0.6 * plane.length), 0]
            return pv.merge([plane, rim.extrude(depth, capping=False)], merge_points=False)
        turned = rim.extrude_rotate(resolution=90, angle=-270, capping=False)
        return pv.merge([plane, plane.rotate_z(90), turned], merge_points=False)

    def plotter(self, surface: Any, lit: bool, **options: Any) -> Any:
        plotter = pv.Plotter(**options)
        plotter.set_background("white")
        light = {"ambient": 0.55, "diffuse": 0.5} if lit else {"lighting": False}
        plotter.add_mesh(
            surface,
            scalars=self._name,
            cmap=plots.COLOURS,
            clim=self.range,
            show_scalar_bar=False,
            **light,
        )
        lines = surface.contour(self.levels, scalars=self._name)
        if lines.n_points:
            plotter.add_mesh(lines, color="white", line_width=1.5 if lit else 2.5, lighting=False)
        if lit:
            plotter.view_vector((1, 0.9, 0.45) if not self.width else (0.9, 1, 0.45), (0, 0, 1))
        return plotter

    def _framed(
        self, image: Any, title: str, height: float, **placement: Any
    ) -> tuple[Figure, Any]:
        made, axes = plots.figure(height=height)
        axes.imshow(image, **placement)
        step = f"{self.levels[1] - self.levels[0]:.3g} {self.units.difference.name}"
        axes.set_title(f"{title}; isotherms every {step}")
        plots.temperature_bar(
            made, ScalarMappable(Normalize(*self.range), plots.COLOURS), axes, self.units
        )
        return made, axes

    def contours(self) -> Figure:
        plane, labels, title = self.flat()
        size = np.ptp(plane.points[:, :2], axis=0)
        if size[1] > 2 * size[0]:  # a fin alone reads better lying down
            plane.points, size, labels = plane.points[:, [1, 0, 2]], size[::-1], labels[::-1]
        extent, shape = plane.bounds[:4], float(np.clip(size[1] / size[0], 0.15, 2))
        stretched = bool(shape != size[1] / size[0])
        plane.points = (plane.points - plane.center) * [1 / size[0], shape / size[1], 0]
        plotter = self.plotter(
            plane, lit=False, off_screen=True, window_size=(2000, round(2000 * shape))
        )
        plotter.enable_parallel_projection()
        plotter.view_xy()
        plotter.camera.parallel_scale = shape / 2
        title = f"Temperature on {title}{self.which}{' (stretched)' * stretched}"
        made, axes = self._framed(
            _snapshot(plotter),
            title,
            2.1 + 8 * min(shape, 0.55),
            extent=extent,
            aspect=shape * size[0] / size[1],
        )
        axes.set(xlabel=labels[0], ylabel=labels[1])
        axes.ticklabel_format(useOffset=False)
        return made

    def cutaway(self) -> Figure:
        plotter = self.plotter(self.cut_away(), lit=True, off_screen=True, window_size=(1800, 1500))
        image = _snapshot(plotter)
        rows, columns = np.nonzero(image.min(axis=2) < 250)
        image = image[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
        height = 1.8 + min(8 * image.shape[0] / image.shape[1], 5.5)
        made, axes = self._framed(image, f"Cut-away{self.which}", height)
        axes.set_axis_off()
        return made

    def interactive(self) -> Any:
        plotter = self.plotter(self.cut_away(), lit=True)
        plotter.add_scalar_bar(
            f"Temperature, {self.units.temperature.name}",
            mapper=next(iter(plotter.actors.values())).mapper,
            color="black",
        )
        return plotter


def _snapshot(plotter: Any) -> Any:
    image = plotter.screenshot(return_img=True)
    plotter.close()
    return image


def _mirrored(surface: Any, signs: list[tuple[int, int]]) -> Any:
    parts = [surface.copy() for _ in signs]
    for part, sign in zip(parts, signs):
        part.points = part.points * [*sign, 1]
    return pv.merge(parts, merge_points=False)
