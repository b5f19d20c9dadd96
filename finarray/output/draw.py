"""`python -m finarray.output.draw FOLDER` draws a saved result's contours.

It runs as a process of its own because VTK aborts, instead of raising, where it finds no GL
library.
"""

import sys
from pathlib import Path

from finarray.output import plots
from finarray.output.pictures import Scene
from finarray.output.result import load_result

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    result = load_result(folder)
    scene = Scene(result, result.solved_case)
    plots.save(scene.contours(), folder / "contours.png")
    plots.save(scene.cutaway(), folder / "cutaway.png")
