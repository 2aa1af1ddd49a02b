"""From the requests of all pages to the plan of each. `planner` leads through it.

`lists` takes the entries of a `selection` from the cached `library`, and gives each
`reference_list` its `grouping`, `numbering` and `dashes`. `holdings` finds a key's nearest list,
and `citations` writes the citations, with the `inventory` of other projects as a last resort.
`highlighting` and `exporting` finish a publication list.
"""
