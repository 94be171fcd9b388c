"""Reads a sheet of conditions, with a system in each row, as people write and save it.

Two rules hold throughout. A heading or a cell that sets a parameter is read whole, as a person sees
it, or is refused by its address. And every row and column that is not empty is answered, carried
along, or named in a message.

`text_files`, `workbooks` and `frames` each turn one kind of source into the cells of `grid`, within
the sizes in `limits`. A workbook also needs `worksheet` and `number_formats`. `headings`
says what a heading sets, `layout` finds the row of them, and `accounting` sorts out the other rows.
`values` reads one cell, which `checks` tests alone, and `rows` a whole row. `answer_columns` knows
our own columns again, and `sheet` puts all these together. See docs/sheets.md.
"""
