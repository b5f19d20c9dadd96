"""The air along an extrusion's fins: still, in a wind, or in a duct.

`air_side` puts the formulas together for one design. Each gives a `Film`: an h and a number of
transfer units for every strip of the surface.
"""
