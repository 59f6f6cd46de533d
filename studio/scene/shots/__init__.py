"""One module for each kind of shot. Each gives a `RECIPE`, and has a line in `studio/scene/shot_table.py`."""
