"""Time, frames, the figure of the Earth, ephemerides and catalogues."""
