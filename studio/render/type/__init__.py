"""Type: the fonts, the shaping of a line, and the small pictures that text is drawn as."""
