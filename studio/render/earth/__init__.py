"""The Earth: its ground, its air, its lights and the lines on it."""
