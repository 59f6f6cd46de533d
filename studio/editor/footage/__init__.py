"""The Footage workspace: one recording at a time, from its pixels to a station of the event."""
