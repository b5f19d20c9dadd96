"""Run the examples, and write docs/gallery.md with a picture and the answer of each.

    .venv/bin/python scripts/make_gallery.py [EXAMPLE ...]

Those that are not named keep their present part of the page. The runs stay in results/gallery.
"""

import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from PIL import Image
from ruamel.yaml import YAML

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs/gallery.md"
LARGEST = 760, 640  # pixels
# The rows of a summary that the page quotes.
ANSWERS = {"Duty", "Heat rate", "Overdesign", "Fins", "Outlet temperature", "Outlet state"}
ANSWERS |= {"Thermal resistance", "Hottest point", "Peak temperature", "Governing point"}
ANSWERS |= {"Steady after", "Air outlet", "Gas outlet", "Water condensed", "Operating point"}
ANSWERS |= {"Temperature at packing", "Tolerances", "Unequal fins gain", "Best plain taper"}
ANSWERS |= {"Junction of Q1", "Junction of Q2", "Junction of regulator", "Junction of LED"}
ANSWERS |= {"Radiation"}
OF_A_SEARCH = {"Tube", "Base", "Bank", "Fin metal", "Total mass"}


class Entry(NamedTuple):
    verb: str
    picture: str
    question: str


GROUPS = {
    title: {name: Entry(*entry) for name, entry in entries.items()}
    for title, entries in YAML(typ="safe").load(ROOT / "docs/gallery.yaml").items()
}
OPENING = """# Gallery

Every example, with the main lines that it prints. Copy the one nearest to your job.
`scripts/make_gallery.py` runs them and writes this page.
"""


def part(name: str, entry: Entry) -> str:
    """Run one example, save its picture, and return its section of the gallery."""
    file, folder = f"examples/{name}.yaml", ROOT / "results/gallery" / name
    command = [sys.executable, "-m", "finarray", entry.verb, file, "-o", str(folder)]
    printed = subprocess.check_output(command, cwd=ROOT, encoding="utf-8")
    with Image.open(folder / f"{entry.picture}.png") as picture:
        picture.thumbnail(LARGEST, Image.Resampling.LANCZOS)
        small = picture.convert("RGB").quantize(
            256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE
        )
        small.save(ROOT / f"docs/gallery/{name}.png", optimize=True)
    return worded(name, entry, printed)


def worded(name: str, entry: Entry, printed: str) -> str:
    """Return an example's section in Markdown, quoting the answer that its run printed."""
    file, answer = f"examples/{name}.yaml", printed.split("\n\n")[entry.verb != "sweep"]
    if entry.verb != "sweep":
        wanted = ANSWERS | (OF_A_SEARCH if entry.verb == "optimize" else set())
        rows = re.split(r"\n(?! )", answer)  # a long row goes on in indented lines
        answer = "\n".join(row for row in rows if row.split("  ")[0] in wanted)
    return (
        f"### {entry.question}\n\n[`finarray {entry.verb} {file}`](../{file})\n\n"
        f"```text\n{answer.strip()}\n```\n\n![{name.replace('-', ' ')}](gallery/{name}.png)\n"
    )


def main(names: list[str]) -> None:
    known = {name for entries in GROUPS.values() for name in entries}
    if not set(names) <= known:
        sys.exit(f"{__doc__}\nThe examples are {', '.join(sorted(known))}.")
    (ROOT / "docs/gallery").mkdir(exist_ok=True)
    old = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
    found = re.finditer(r"^### .*?\]\(gallery/([\w-]+)\.png\)\n", old, re.M | re.S)
    kept = {each[1]: each[0] for each in found if names and each[1] not in names}
    parts = [OPENING]
    for title, entries in GROUPS.items():
        parts.append(f"## {title}\n")
        parts += [kept.get(name) or part(name, entry) for name, entry in entries.items()]
    PAGE.write_text("\n".join(parts), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
