"""Every event of a night or a table at once."""
