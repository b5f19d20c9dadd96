"""Which method runs on which design, and in what order."""
