"""What the window knows and how it is changed. The panels show this state, and own none of it."""
