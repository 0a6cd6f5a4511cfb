"""Users' data files in; CSV and workbooks out."""
