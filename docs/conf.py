"""Sphinx's settings for the manual. scripts/make-manual builds it."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

import finarray

project, author, release = "finarray", "The finarray authors", finarray.__version__
copyright = author
html_theme, html_title = "furo", f"finarray {release}"

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4  # the same anchors as the pages have in the repository
nb_execution_mode = "off"  # the tests run the notebook
html_math_renderer = "mathml"
default_role = "code"  # for `names` in docstrings

autodoc_member_order = "bysource"
autodoc_typehints = "none"  # a field holds a float, but its keyword takes text too
autodoc_default_options = {"members": True, "exclude-members": "model_config, model_post_init"}
napoleon_use_ivar = True


def setup(app: Any) -> None:
    app.connect("source-read", _begin_with_the_readme)
    app.add_html_math_renderer("mathml", (_write_mathml, None), (_write_mathml, None))


def _write_mathml(writer: Any, node: Any) -> None:
    """Write an equation as MathML, which browsers typeset with nothing from the network."""
    is_a_block = isinstance(node, nodes.math_block)
    text = tex2mathml(node.astext(), as_block=is_a_block)
    writer.body.append(f'<div class="math-wrapper">{text}</div>' if is_a_block else text.strip())
    raise nodes.SkipNode


def _begin_with_the_readme(app: Any, page: str, source: list[str]) -> None:
    """Put the README on the first page, with its links as they lead from the folder docs."""
    if page == "index":
        readme = Path(app.srcdir, "../README.md").read_text(encoding="utf-8")
        # MyST offers a file outside the manual as a download if its link begins with "path:".
        readme = re.sub(r"\]\((?!http|#|docs/)", "](path:../", readme)
        source[0] = readme.replace("](docs/", "](") + source[0]
