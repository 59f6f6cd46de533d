"""A film's sound: its music, voices and clips, read, levelled and mixed."""
