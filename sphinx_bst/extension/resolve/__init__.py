"""From the requests of all pages to the plan of each. `planner` leads through it.

`lists` takes the entries of a `selection` from a `shelf` of the `library`, and gives each
`reference_list` its `grouping`, `numbering` and `dashes`. `holdings` finds a key's nearest list,
and `citations` writes the citations, asking the `inventory` of other projects before a key counts
as `missing`. `highlighting` and `exporting` finish a publication list.
"""
