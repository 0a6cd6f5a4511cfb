"""The methods that need more than one table's counts, from the command line."""

import numpy as np
import pandas as pd

import xl_lifetable as lt
from tests.support import ROOT, close, run, synthetic, table, town, write_counts
from workbook_templates.samples import synthetic_rates


def test_hmd_pairs_the_sexes_of_a_file():
    counts = (*synthetic("female"), *synthetic("male")[1:])
    for sex in ("male", "total"):
        ours = table(ROOT / "examples" / "synthetic.csv", "--method", "hmd", "--sex", sex)
        close(ours.ex, lt.hmd_table(*counts, sex).ex, 1e-10)


def test_topals_takes_a_standard_from_a_file():
    rates = synthetic_rates("male")
    pd.DataFrame({"age": np.arange(len(rates)), "mx": rates}).to_csv("standard.csv", index=False)
    data = write_counts("town.csv", *town())
    assert "--standard" in run("table", data, "--method", "topals", status=1).stderr
    ours = table(data, "--method", "topals", "--standard", "standard.csv")
    close(ours.ex, lt.topals_table(*town(), rates).ex, 1e-8)
