"""The project's several films."""
