"""The ground as data: the bundled elevation model, and the sharper maps that a user names. Nothing here fetches."""
