"""The search for the best fins. `driver.optimize` is the way in."""
