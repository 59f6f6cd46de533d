"""Calibrating footage that shows no stars, from marks: the Sun, landmarks, the horizon and vertical edges."""
