"""Fluid properties, and one file for each family of formulas for h."""
