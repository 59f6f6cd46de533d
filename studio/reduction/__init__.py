"""From sightings to a trajectory and an orbit."""
