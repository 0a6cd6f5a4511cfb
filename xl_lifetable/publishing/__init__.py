"""Tables as people get them: CSV, and workbooks in the offices' layouts."""
