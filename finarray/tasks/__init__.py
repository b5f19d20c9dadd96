"""From a `Case` to its answer: each task resolves the case, runs, and records what was typed."""
