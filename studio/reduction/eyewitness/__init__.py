"""A path from what eyewitnesses remember, with errors as wide as they really are."""
