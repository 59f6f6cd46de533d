"""How much input is taken. Each limit is far above real use, and is checked before the work that it guards."""

LARGEST_FILE_BYTES = 256 * 2**20
LARGEST_EXPANSION_BYTES = 2**30
"""Of all that is unpacked from zips."""
MOST_FILES = 100_000
MOST_ROWS = 500_000
MOST_COLUMNS = 500
DEEPEST_FOLDERS = 16
DEEPEST_ZIPS = 3
