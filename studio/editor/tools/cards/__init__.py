"""Cards, and the house style."""
