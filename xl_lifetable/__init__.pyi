# The public names. Editors read this file, and so does __init__.py.
from xl_lifetable.api.comparisons import decompose as decompose
from xl_lifetable.api.comparisons import decompose_causes as decompose_causes
from xl_lifetable.api.comparisons import ungroup as ungroup
from xl_lifetable.api.deficient import brass_table as brass_table
from xl_lifetable.api.deficient import completeness as completeness
from xl_lifetable.api.deficient import heaping as heaping
from xl_lifetable.api.deficient import makeham_fit as makeham_fit
from xl_lifetable.api.deficient import standardised as standardised
from xl_lifetable.api.deficient import whittaker_smooth as whittaker_smooth
from xl_lifetable.api.frames import life_tables as life_tables
from xl_lifetable.api.from_files import read as read
from xl_lifetable.api.single import hmd_table as hmd_table
from xl_lifetable.api.single import life_table as life_table
from xl_lifetable.api.single import life_table_from_mx as life_table_from_mx
from xl_lifetable.api.single import life_table_from_qx as life_table_from_qx
from xl_lifetable.api.single import topals_table as topals_table
from xl_lifetable.api.summary import summary as summary
from xl_lifetable.api.table import LifeTable as LifeTable
from xl_lifetable.core.errors import LifeTableError as LifeTableError
from xl_lifetable.jobs.adopt import adopt as adopt
from xl_lifetable.jobs.audit import audit as audit
from xl_lifetable.jobs.compare import compare as compare
from xl_lifetable.jobs.fill import fill as fill
from xl_lifetable.jobs.match import match as match
from xl_lifetable.jobs.recalc import recalc as recalc
from xl_lifetable.jobs.rerun import rerun as rerun
from xl_lifetable.jobs.table import publish as publish
from xl_lifetable.jobs.table import release as release

__version__: str
