"""Many tables, each on its own: a failure is a result, and does not stop the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.core.table import LifeTable
from xl_lifetable.methods.catalogue import Method
from xl_lifetable.methods.run import run_method


@dataclass(frozen=True)
class Job:
    counts: Counts
    sex: Sex
    options: Options
    notes: tuple[str, ...] = ()


Outcome = LifeTable | LifeTableError


def run_batch(method: Method, jobs: Sequence[Job | LifeTableError]) -> Iterator[Outcome]:
    """The outcomes in order. Slow methods use every core."""
    if len(jobs) < method.parallel_from:
        return (_attempt(method, job) for job in jobs)
    from joblib import Parallel, delayed

    tasks = (delayed(_attempt)(method, job) for job in jobs)
    outcomes: Iterator[Outcome] = Parallel(n_jobs=-1, return_as="generator")(tasks)
    return outcomes


def _attempt(method: Method, job: Job | LifeTableError) -> Outcome:
    if isinstance(job, LifeTableError):
        return job
    try:
        return run_method(method, job.counts, job.sex, job.options).after(job.notes)
    except LifeTableError as error:
        return error
