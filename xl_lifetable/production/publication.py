"""A batch as a workbook."""

from collections.abc import Mapping, Sequence
from typing import Any

from xl_lifetable.api.batch import Batch
from xl_lifetable.production.outcome import Outcome
from xl_lifetable.publishing.publication import Entry, publication


def publication_bytes(
    batch: Batch, provenance: Sequence[tuple[str, str]], flags: Mapping[str, Any], outcome: Outcome
) -> bytes:
    outcomes = dict(batch.tables()) | batch.failures
    entries = [Entry(identity, outcomes[t]) for t, identity in enumerate(batch.identities())]
    return publication(batch.method, entries, provenance)
