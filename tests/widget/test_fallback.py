import nbformat
from nbclient import NotebookClient

import radar_widget as rw


def test_the_bundle_holds_the_verdict_as_text(make):
    bundle = make(rw.designs.factorial(5, 2))._repr_mimebundle_()
    assert "The design fails" in bundle["text/plain"]
    assert "application/vnd.jupyter.widget-view+json" in bundle


def test_a_notebook_run_by_a_program_keeps_the_verdict(tmp_path):
    code = "import radar_widget as rw\nrw.RadarWidget(rw.designs.halton(100, 8))"
    book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    NotebookClient(book, resources={"metadata": {"path": tmp_path}}).execute()
    (output,) = book.cells[0].outputs
    assert "The design fails" in output.data["text/plain"]
    assert "Runs line up" in output.data["text/plain"]
