"""Fetching the tiles of maps, when the user asks. No other package reaches a server of maps."""
