"""A design problem as a function of a vector: its variables, goals and candidates."""
