"""Music and voices on the timeline."""
