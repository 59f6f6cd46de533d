"""A stand-in for the piper program, which tests put first on the import path."""
