"""Collecting a project's files, and finding those that have moved."""
