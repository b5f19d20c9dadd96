"""What a solved problem says: balances, samples, doubts, and the record of them all."""
