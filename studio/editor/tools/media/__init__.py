"""Photographs, clips and figures, as shots and as insets."""
