"""What all families of fins share: their base, sizes and profiles, and the gaps between them."""
