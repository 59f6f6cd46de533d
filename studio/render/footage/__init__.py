"""A station's own footage, as an inset or over the whole frame."""
