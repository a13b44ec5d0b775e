"""task=compare: from an MLflow experiment to the tables and figures of a paper."""

from dataclasses import dataclass, field
from pathlib import Path

from nrpkit import NrpkitError
from nrpkit.plugin import Job, option
from nrpkit.toolkit import say, show_table, warn, write_text
from nrpkit_plugins.running.tracking.mlflow_store import Store, experiment_name
from nrpkit_plugins.showing.web.pages import write_page


@dataclass
class Compare:
    """Compares the runs of an MLflow experiment with the paper's statistics.

    Attributes:
        metrics: By default hypervolume and coincident. What the runs did not log is computed from their fronts.
        sweep: Use only the runs of this sweep.
        alpha: The level below which a difference is called significant.
    """

    metrics: list[str] = field(default_factory=list)
    sweep: str | None = None
    alpha: float = option(0.05, low=0, high=1)

    def run(self, job: Job) -> None:
        # Imported here, because listing the plugins need not wait for SciPy's statistics.
        from nrpkit_plugins.tasks.compare import analysis, figures, fronts, overview, runs

        experiment = experiment_name(job.config["tracking"].get("experiment"))
        store = Store()
        if store.file and not store.file.exists():
            raise NrpkitError(
                f"There is no MLflow store {store.file}. Run a sweep here first, or set MLFLOW_TRACKING_URI."
            )

        with store.client() as client:
            if found := client.get_experiment_by_name(experiment):
                store.refuse_if_deleted(found)
            study = runs.fetch(client, experiment, self.sweep)
            stored = fronts.Stored(client)
            metrics = fronts.complete(study, self.metrics, stored, job)
            lines = figures.gather(stored, study)
        study.warnings += [*runs.unequal_evaluations(study), *stored.warnings()]

        tables = [table for table in analysis.analyse(study, metrics, self.alpha) if table.rows]
        overviews = [overview.Overview(study, name, job.lower_is_better(name), tables) for name in metrics]
        for table in tables:
            show_table(table.title, table.header, table.shown())

        files = [write_text(job.folder / f"{table.name}.csv", table.csv()) for table in tables]
        files.append(write_text(job.folder / "tables.tex", "\n".join(table.latex() for table in tables)))
        files.append(write_text(job.folder / "overview.tex", "\n".join(one.latex(self.alpha) for one in overviews)))
        pictures = figures.draw(study, metrics, lines, job.folder)
        files += [picture.path for picture in pictures]
        fields = {
            "experiment": experiment,
            "study": study,
            "tables": tables,
            "overviews": overviews,
            "pictures": pictures,
        }
        files.append(write_page(Path(__file__).with_name("comparison.html"), job.folder, {}, fields))

        say()
        say("\n".join(study.notes), "Runs")
        for warning in study.warnings:
            warn(warning)
        say(f"{job.folder}\n{', '.join(file.name for file in files)}", "Files")
