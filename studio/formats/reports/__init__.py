"""Readers of eyewitnesses’ reports. Nothing here quotes a cell or a line, since any may hold a name."""
