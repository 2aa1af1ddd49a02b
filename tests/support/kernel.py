"""A real kernel, driven through nbclient one cell at a time."""

from contextlib import contextmanager

from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

FOUR_FORMATS = {"text/html", "text/markdown", "text/latex", "text/plain"}


class Result:
    def __init__(self, outputs):
        self.outputs = outputs
        self.shown = [output.data for output in outputs if "data" in output]
        self.error = next((output for output in outputs if output.output_type == "error"), None)

    @property
    def text(self):
        assert self.error is None, self.error_text
        return self.shown[0]["text/plain"]

    @property
    def html(self):
        return self.shown[0]["text/html"]

    @property
    def error_text(self):
        return "\n".join(self.error.traceback)


@contextmanager
def running_kernel(directory, **settings):
    """Yield a function that runs a cell in a kernel that has the extension loaded."""
    client = NotebookClient(
        new_notebook(), allow_errors=True, resources={"metadata": {"path": directory}}, **settings
    )

    def run(source):
        cells = client.nb.cells
        cells.append(new_code_cell(source))
        return Result(client.execute_cell(cells[-1], len(cells) - 1).outputs)

    client.reset_execution_trackers()
    with client.setup_kernel():
        run.client = client
        loaded = run("%load_ext sphinx_bst")
        assert not loaded.outputs, loaded.outputs
        yield run
