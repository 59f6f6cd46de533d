"""The figures of a solution, for the report, for files and for the editor."""
