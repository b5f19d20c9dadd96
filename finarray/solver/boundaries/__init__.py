"""The conditions at the surfaces of the metal. Each kind is one file with one `Boundary`."""
