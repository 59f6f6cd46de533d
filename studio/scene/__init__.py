"""The film as plain data, and the state of each of its frames."""
