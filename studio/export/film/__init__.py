"""Films: drawing their frames, screening them for flashes, and encoding them."""
