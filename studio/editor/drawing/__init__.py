"""The processes that draw for the window, and what passes between them and it."""
