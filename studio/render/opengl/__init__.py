"""The off-screen OpenGL canvas and its shaders."""
