"""The laws by name, for the options `model` and `closing`."""

from importlib import import_module

from xl_lifetable.core.options import LAW_NAMES
from xl_lifetable.steps.old_age.law import Law

LAWS: dict[object, Law] = {
    name: import_module(f"xl_lifetable.steps.old_age.{name.replace('-', '_')}").LAW
    for name in LAW_NAMES
}
