"""Pins, notes, arrows and distances in the scene."""
