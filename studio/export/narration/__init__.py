"""Speaking a film's script with a synthetic voice, and writing it out for a presenter."""
