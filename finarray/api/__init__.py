"""What Python programs call. `finarray/__init__.py` lists the names that are public."""
