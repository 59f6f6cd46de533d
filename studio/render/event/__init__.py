"""The fireball, the stations that saw it, and the evidence for its path."""
