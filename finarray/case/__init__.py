"""What the user describes, read into frozen, checked SI values."""
