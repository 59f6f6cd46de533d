"""From sightings to a trajectory, a flight and an orbit.

Start at `solve`, which runs the steps in order. `sightings` holds what was measured. `planes` finds a first straight
line, and `progress` matches the cameras' clocks along it. Then `joint_fit` fits a physical flight to every sight-line,
or `paper_fit` follows the published method. `radiant` turns the entry state into radiants and an orbit, and `analysis`
adds the light curve, the masses, the fate and the checks. `footage` comes before all that, and makes sightings from
recordings.
"""
