"""Finds the rows that claim to be exact, ask one question of one graph, and answer differently."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from rrx.questions import QUESTIONS

Disagreement = list[list[Mapping[str, Any]]]  # the rows of one question, by their answer


def disagreements(rows: Iterable[Mapping[str, Any]]) -> list[Disagreement]:
    """The questions with several answers, the commonest first. Rows cannot tell which is right."""
    asked = defaultdict(list)
    for row in {row["cell"]: row for row in rows}.values():
        if row["status"] == "ok" and row["exact"] and row["part"] is None:
            asked[row["instance"]].append(row)
    answers = (by_answer(alike) for alike in asked.values() if len(alike) > 1)
    return [each for each in answers if len(each) > 1]


def disputed_cells(found: Iterable[Disagreement]) -> set[str]:
    return {row["cell"] for answers in found for rows in answers for row in rows}


def by_answer(rows: list[Mapping[str, Any]]) -> Disagreement:
    """The finished rows of one instance, grouped by what they prove, the commonest first."""
    # A run that only decides has no digest, and contradicts only one that finds nothing.
    if all(row["found"] for row in rows):
        rows = [row for row in rows if row["answer_digest"] is not None]
    answers = defaultdict(list)
    for row in rows:
        answers[_proved(row)].append(row)
    return sorted(answers.values(), key=len, reverse=True)


def _proved(row: Mapping[str, Any]) -> tuple[object, ...]:
    problem = json.loads(row["config"])["problem"]
    question = QUESTIONS.get(problem.get("name"))
    if question is not None and question.proved_stat is not None:
        return (json.loads(row["stats"]).get(question.proved_stat),)
    # The digest of a path leaves out its hops, which a best path has fewest of.
    proves_hops = problem.get("settle", "all") == "all"
    return row["found"], row["answer_digest"], proves_hops and row["answer_rows"]
