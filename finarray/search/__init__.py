"""Searches over plain functions of a vector, and the driver that joins them to the solver."""
