"""Choosing sharper maps of the ground, and fetching them while the user works."""
