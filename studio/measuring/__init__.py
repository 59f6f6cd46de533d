"""From a recording on disk to its plate and its camera file, for the command line and the Python interface."""
