"""Users' data files, in four stages. A table is a cube: recover that first, then interpret it.

opening/    bytes to grids of cells (`Grid`)
unpivot/    grids to numbers, each with every label that applies to it (`Cube`)
interpret/  a cube to a series by age for each measure, year, sex and area (`Dataset`)
pair/       deaths beside their population, pooled as asked

`source` runs them, on what the user states in a `Request`.
"""
