"""What the journey shot offers to the rest of the program. The shot itself is in `shots/journey.py`."""

from studio.scene.shots.journey import ARRIVAL, SUN_SPACE_FROM_KM, journey_camera, time_to_go_s

__all__ = ["ARRIVAL", "SUN_SPACE_FROM_KM", "journey_camera", "time_to_go_s"]
