"""Readers of what cameras measured."""
