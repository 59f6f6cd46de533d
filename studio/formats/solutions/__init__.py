"""Readers of solutions that others have published."""
