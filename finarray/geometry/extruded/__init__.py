"""Extrusions: a section that is drawn out along the air's path.

`extrusion` says what its two kinds share. `flat` has fins on a flat base, and `star` longitudinal
fins on a tube or rod. `mesh` and `layout` mesh the section, `strips` cuts its outline into pieces
for the air and for radiation, and `cad` draws it.
"""
