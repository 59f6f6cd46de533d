"""The script of a film: what it says, how that is pronounced, and when."""
