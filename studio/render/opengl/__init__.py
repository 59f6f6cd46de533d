"""The OpenGL canvas, its shaders, and the ink that every line, dot and glow is drawn with."""
