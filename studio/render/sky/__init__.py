"""The sky and the Solar System."""
