"""The spoken script."""
