"""What the ``sphinx-bst`` command and the IPython magics share.

`flags` defines their common options, and `trace_table` lays out the steps of ``--trace``.
"""
