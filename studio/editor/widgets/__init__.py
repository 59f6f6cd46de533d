"""The theme, and the small widgets that several parts of the window share."""
