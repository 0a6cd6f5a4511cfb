"""LibreOffice Calc: an extension in Calc's own Python, and a worker in ours."""
