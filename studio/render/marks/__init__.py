"""The drawing of the user’s own marks."""
