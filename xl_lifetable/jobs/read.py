"""A data file as it is understood."""

from xl_lifetable.api.from_files import read_tidy
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.request import JobRequest
from xl_lifetable.reading.tidy import Tidy


def run_read(request: JobRequest, outcome: Outcome) -> Tidy:
    notes = list[Note]()
    tidy = read_tidy(request.counts_file, request.population, request.reading, Options(), notes)
    outcome.say(*notes)
    outcome.say_for_tables(tidy.identities, tidy.notes, tidy.failures)
    return tidy
