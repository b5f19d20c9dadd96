"""Run the studies of the papers and the air side, and write docs/validation.md with their data.

    .venv/bin/python scripts/validate.py [STUDY ...]

The studies are alsaegh, chung, elbadri, aboud, nemati, banks, coils, still_air, open_air,
extrusions and kern. Those that are not named keep their present section of the page.
"""

import importlib
import re
import sys
import warnings
from pathlib import Path

ROOT = Path(__file__).parent.parent
STUDIES = (
    "alsaegh",
    "chung",
    "elbadri",
    "aboud",
    "nemati",
    "banks",
    "still_air",
    "open_air",
    "extrusions",
    "coils",
    "kern",
)

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(STUDIES):
        sys.exit(__doc__)
    sys.path.insert(0, str(ROOT))
    from finarray import ResultWarning
    from finarray.runtime import files
    from studies.page import HEAD

    warnings.simplefilter("ignore", ResultWarning)  # the papers' own cases stretch their models
    page = ROOT / "docs/validation.md"
    for name in sys.argv[1:] or STUDIES:
        print(f"running {name}", file=sys.stderr, flush=True)
        study = importlib.import_module(f"studies.{name}").run()
        study.save(ROOT / "docs/validation")
        kept = re.split(r"\n(?=## )", page.read_text(encoding="utf-8"))[1:] if page.exists() else []
        sections = {other: text for other in STUDIES for text in kept if f"[{other}.csv]" in text}
        sections[name] = study.text()
        files.write(page, "\n".join([HEAD, *(sections[n] for n in STUDIES if n in sections)]))
