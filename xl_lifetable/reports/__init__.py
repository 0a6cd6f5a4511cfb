"""Tables as people get them: CSV, and new workbooks in the offices' layouts."""
