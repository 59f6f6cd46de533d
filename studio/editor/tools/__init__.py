"""The tools with which users add their own things to a film. Each is one folder, and one line of the window's list."""
