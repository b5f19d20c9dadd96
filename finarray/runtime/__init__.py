"""Ranks, signals and files: what a run needs apart from the physics."""
