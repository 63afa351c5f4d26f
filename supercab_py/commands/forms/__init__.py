"""What every form shares: how it is found, how its settings are read, where its output goes.

A feature is one module that declares a kind of form, and Process then knows it:

    def find(desk, sheet):
        return [Form(KIND, label.cell, area) for label in desk.labels(sheet).find("MY FORM")]

    def process(desk, form):
        settings = read_settings(desk, form)

        def draw(block):
            block.put(0, 0, tr("Results"), look.TITLE)
            block.put(1, 0, Formula("=" + block.call("F", settings.cell(TIME))), look.PROBABILITY)

        desk.put(draw, form.anchor, near=form.area)

    KIND = form_kind("my form", "my form", find, process, (TIME,))

| module | job |
|---|---|
| `kinds` | the registry of forms |
| `labels` | anchor labels, wherever and however they are typed |
| `settings` | labelled input cells, their defaults, and --set |
| `ownership` | which form a setting belongs to |
| `block` | cells, styles and graphics, drawn from a corner |
| `desk` | one run of a command: places blocks, replaces old output, gathers the edits |
| `outputs` | earlier outputs: `desk.outputs.wrote(cell)` tells our cells from the user's |
| `records`, `marks` | how the workbook remembers them |
| `space`, `precedents` | free room on a sheet, away from what formulas read |
| `watch` | the warning of an output that is out of date |
| `look`, `measure` | styles, colours, and the size of text |
| `arguments` | trying a cell function on cells, with errors that name the cell |

A feature that ends in a chain lays it with `matrices.generated.draw_matrix` or `draw_list`, or
gives its own function to `matrices.results.draw_results`.
"""
