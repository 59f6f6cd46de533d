"""Maps that come as square tiles of the Web Mercator projection."""
