"""Finding the method of a published table, a step at a time.

bases        which counts the table may rest on, and whether they fit it
trials       one method and its options, calculated and compared with the table
read_off     the numbers, such as a0 and q0, that the table itself gives away
steps        each step's choices, tried on the cells that show that step
naming       the search as a whole, and the preset that says the result most briefly
result       what was found, in words and in cells
entry        the way in from cells
"""
