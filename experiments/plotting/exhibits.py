"""The figures and tables of all of a study's plots, of whatever kind."""

from rrx.errors import RrxError
from rrx.experiments.figure import Figure
from rrx.experiments.plotting import contests, lines, null_models
from rrx.experiments.plotting.panels import panels_of
from rrx.experiments.plotting.specs import Plot, plot_of, plots_of
from rrx.experiments.rendering.study import Study
from rrx.experiments.rendering.wording import Entry, Phrase
from rrx.experiments.table import Table

_HEADS = {"plot": "Plot", "quantity": "Quantity", "setting": "Setting", "model": "Null", "x": "x"}


def plotted(study: Study) -> tuple[list[Figure | Table], Table | None]:
    """The exhibits of `plots`, and the table of p-values if the study has a null model.

    If none of its plots shows the null model, one is added.
    """
    exhibits: list[Figure | Table] = []
    tests: list[list[Entry]] = []

    def add(plot: Plot) -> None:
        if plot.kind != "lines":
            return exhibits.extend(contests.exhibits(study, plot))
        panels = panels_of(study, plot)
        exhibits.extend(lines.exhibits(study, plot, panels))
        return tests.extend(lines.p_value_rows(plot, panels))

    try:
        for plot in plots_of(study):
            add(plot)
        for entry in [] if tests else null_models.usual_plots(study):
            add(plot_of(study, entry, f"null-{entry['where']['problem']}"))
    except RrxError as error:
        raise RrxError(f"plots of {study.name}: {error}") from None
    if not tests:
        return exhibits, None
    header = [*(Phrase(head, name) for name, head in _HEADS.items()), *null_models.HEADS]
    title = f"{study.title}: the observed values against the null models"
    return exhibits, Table("p_values", title, header, tests, [null_models.P_NOTE], grouped=True)
