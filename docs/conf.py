"""Sphinx's settings for the manual. scripts/make-manual builds it."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

import finarray
from finarray.case.schema import Section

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
    app.connect("autodoc-skip-member", _is_internal)
    app.connect("autodoc-process-docstring", _describe_a_key, priority=900)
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


def _is_internal(app: Any, what: str, name: str, member: Any, skip: bool, options: Any) -> bool:
    """Return whether to leave a member out. Of a case's sections only the keys are public."""
    section = getattr(finarray, app.env.current_document.autodoc_class or "", object)
    is_a_section = issubclass(section, Section) and section is not finarray.Case
    return name not in section.model_fields if is_a_section else skip


def _describe_a_key(app: Any, what: str, name: str, member: Any, _: Any, lines: list[str]) -> None:
    """Give a section's key its description as the schema has it, and its unit."""
    if what == "attribute":
        section, key = getattr(finarray, name.split(".")[1]), name.split(".")[2]
        kind = None if section.subsection(key) else section.kind_of(key)
        unit = f" [{kind.written}]" if kind and kind.si != "dimensionless" else ""
        lines[:] = [" ".join(section.model_fields[key].description.split()) + unit, ""]
