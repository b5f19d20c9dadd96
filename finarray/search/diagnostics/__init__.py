"""What a search has found, and whether its gradient can be trusted."""
