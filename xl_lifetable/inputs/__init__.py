"""Reading what users type: ages, numbers and sexes, the same in cells, files and Python."""
