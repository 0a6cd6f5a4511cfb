"""One formula over a long block gives what the command line does."""

import pandas as pd

import xl_lifetable as lt
from tests.support import call, close, explained, failure, frame_of, synthetic, table


def series():
    frames = []
    for year in range(2015, 2022):
        for sex in ("male", "female"):
            ages, deaths, people = synthetic(sex)
            level = 0.5 if (year, sex) == (2018, "male") else 1 - (year - 2015) / 100
            counts = {"age": ages, "deaths": (level * deaths).round(), "population": people}
            frames.append(pd.DataFrame({"year": year, "sex": sex, "area": "North", **counts}))
    return pd.concat(frames, ignore_index=True)


def as_block(frame):
    return [list(frame), *frame.to_numpy(object).tolist(), [""] * len(frame.columns)]


def test_every_e0_is_the_command_lines_and_a_short_year_is_marked():
    series().to_csv("series.csv", index=False)
    theirs = table("series.csv", "--method", "eurostat").query("age == 0")
    ours = frame_of(call("LT_SUMMARY", as_block(series()), "eurostat"))
    assert list(ours) == ["year", "sex", "area", "e0", "e65", "status"]
    both = ours.merge(theirs, on=["year", "sex"])
    close(both.e0, both.ex, relative=1e-12)
    assert len(both) == 14
    assert ours[~ours.status.str.startswith("OK")].year.unique().tolist() == [2018]
    assert "nearby years" in ours.query("year == 2018 and sex == 'male'").status.item()


def test_a_failure_stops_no_other_table_and_headings_may_be_foreign():
    frame = (
        series().astype({"deaths": object}).rename(columns={"age": "Alter", "sex": "Geschlecht"})
    )
    frame.loc[5, "deaths"] = "x"
    ours = frame_of(call("LT_SUMMARY", as_block(frame), "", "confidence=0.95"))
    assert list(ours)[1:6] == ["Geschlecht", "area", "e0", "e0_lower", "e0_upper"]
    assert ours.status.str.startswith("ERROR").sum() == 1
    assert "1 of 14 table(s) failed" in explained("LT_SUMMARY", as_block(frame))
    assert lt.summary(series()).e65.notna().all()


def test_a_column_that_is_no_key_is_named():
    frame = series().assign(rate=lambda rows: rows.deaths / rows.population + rows.index / 1e9)
    assert "'rate'" in str(failure("LT_SUMMARY", as_block(frame)))


def test_an_error_in_a_key_takes_no_row_from_its_table():
    block = as_block(series())
    block[-2][0] = "#N/A"
    message = f"'year' has the error #N/A in row {len(block) - 1}."
    assert message in str(failure("LT_SUMMARY", block))
