"""Ways to minimise a function of a vector. They know nothing of fins."""
