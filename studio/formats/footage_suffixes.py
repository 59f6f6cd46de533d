"""How the names of recordings end. This stands apart from their readers, which are slow to load."""

RAW_SUFFIXES = (
    ".dng", ".cr2", ".cr3", ".crw", ".nef", ".nrw", ".arw", ".sr2", ".raf", ".orf", ".rw2", ".rwl", ".pef", ".srw",
    ".mrw", ".3fr", ".iiq",
)  # fmt: skip
PICTURE_SUFFIXES = (
    ".fits", ".fit", ".fts", ".gz", ".bz2", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".heic", ".heif", ".hif", ".avif",
    ".webp", *RAW_SUFFIXES,
)  # fmt: skip
SUFFIXES = (
    ".mp4", ".mov", ".mkv", ".avi", ".webm", ".m4v", ".mpg", ".mpeg", ".ts", ".mts", ".m2ts", ".wmv", ".flv", ".dv",
    ".h264", ".3gp", *PICTURE_SUFFIXES,
)  # fmt: skip
"""For file dialogs and drops only."""
