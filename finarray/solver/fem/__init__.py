"""Finite elements: the weak form, its assembly, and its solution on one mesh."""
