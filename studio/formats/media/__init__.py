"""Reading the photographs and clips of a film, as they are meant to look. Footage to be measured is read elsewhere."""
