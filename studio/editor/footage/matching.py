"""The plate that the stars or the user's marks give, with all that the workspace shows of it."""

from dataclasses import dataclass, field

from studio.editor.footage.sky_grid import SkyGrid, sky_grid
from studio.editor.footage.survey import Survey
from studio.errors import InputError
from studio.reduction.footage.calibration import Calibration
from studio.reduction.footage.candidates import Detection
from studio.reduction.footage.job import Setting, calibrate_recording
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.skyline import reweigh
from studio.reduction.references import CheckedMark, Reference


@dataclass(frozen=True, eq=False)
class Match:
    detection: Detection | None = None
    """The search's candidates, weighed again if there is a plate."""
    calibration: Calibration | None = None
    notes: tuple[str, ...] = ()
    """Why there is no calibration, or what to know about it."""
    misses: dict[Reference, CheckedMark] = field(default_factory=dict)
    grid: SkyGrid | None = None
    """It is drawn wherever no stars vouch for the plate."""

    @property
    def is_refused(self) -> bool:
        return self.calibration is None and bool(self.notes)

    @property
    def is_new(self) -> bool:
        """Whether the plate was fitted to this footage."""
        return self.calibration is not None and not self.calibration.is_borrowed

    @property
    def is_worth_saving(self) -> bool:
        return self.is_new and self.calibration is not None and not self.calibration.is_steadied

    @property
    def is_by_marks(self) -> bool:
        return self.is_new and self.calibration is not None and self.calibration.rests_on == "marks"


def match(recording: Recording | None, survey: Survey | None, setting: Setting | None) -> Match:
    if not (recording and survey and setting):
        return Match(survey.detection if survey else None)
    try:
        found, notes = calibrate_recording(recording, survey.stack, survey.sources, setting)
    except InputError as error:
        return Match(survey.detection, notes=(f"{error.cause}. {error.remedy}.",))
    grid = sky_grid(found.plate) if found.rests_on == "marks" or not found.stars else None
    misses = {mark.reference: mark for mark in found.marks}
    return Match(reweigh(survey.detection, found, survey.stack), found, tuple(notes), misses, grid)
