"""The only drawing code: a frame's state in, pixels out."""
