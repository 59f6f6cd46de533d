"""Single pictures, with their captions and credits."""
