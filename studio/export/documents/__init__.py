"""The report, the maps and the 3D model."""
