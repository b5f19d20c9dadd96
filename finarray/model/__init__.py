"""What a case means, and what comes of it, as frozen plain data in SI.

`finarray.case.resolve` makes a `Model` once. Meshing, the solver and the search read only that.
"""
