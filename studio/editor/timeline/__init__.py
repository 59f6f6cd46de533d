"""The timeline, and the gallery of shots that can be added to it."""
