"""What no picture of an event may leave unsaid."""

from studio.reduction.solution import Solution
from studio.scene.speaker import Speaker

SIMULATED = "Simulated from published values"
DOUBTFUL = "Doubtful: this solution fails a check"


def path_caveat(solution: Solution, say: Speaker) -> str:
    """How the path falls short of a measured one, if it does."""
    if solution.basis == "eyewitnesses":
        return say("Estimated from eyewitness reports")
    if not solution.has_path:
        return say("One camera only: the path is not known")
    assumed = {*solution.assumed}
    if {"begin", "end"} <= assumed:
        unplaced = "peak_height" in assumed
        return say("The path’s height and ends are assumed") if unplaced else say("The ends of the path are assumed")
    return say("Part of the path is assumed") if assumed & {"begin", "end", "peak_height"} else ""


def caveat(solution: Solution, say: Speaker) -> str:
    """The notice on every frame, without a last full stop. It is empty for a real event with a measured path."""
    return ". ".join(filter(None, (say(SIMULATED) * solution.event.simulated, path_caveat(solution, say))))
