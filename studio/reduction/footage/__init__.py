"""From a recording to a sighting: the meteor, the stars, the plate and the photometry."""
