"""The user's photographs and clips, and the solution's figures, as pixels of a film."""
