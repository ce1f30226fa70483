"""Whether the deterministic algorithms answer as `auto` does; the figure is in the config."""

from rrx.experiments.claims import Claim, Outcome
from rrx.experiments.rendering.study import Study


def _agreement(study: Study) -> Outcome:
    questions = [key for key in study.axes if not key.startswith("algorithm")]
    agreements = []
    for runs in study.runs.where(status="ok").by("grid", "repeat", *questions).values():
        for digest in runs.where(algorithm="auto").values("answer_digest"):
            own = runs.where(algorithm=lambda name: name not in ("auto", "sieve"))
            agreements += [run["answer_digest"] == digest for run in own]
    measured = f"{sum(agreements)} of {len(agreements)} answers are equal"
    return Outcome(all(agreements) if agreements else None, measured)


CLAIMS = [
    Claim(
        "The deterministic algorithms are exact.",
        "Wherever one of them and auto both finish, their rows are equal.",
        _agreement,
        timed=False,
    )
]
