"""IPython's magics and marimo's cells. Each function has a loop, so it needs its source."""

import re
import textwrap

import pytest

TOTAL = """\
@numex.lam
def total(n: int):
    t = 0
    for i in range(n):
        t += i
    return t
"""
SHOW = "print('result', numex.evaluate(total(4)))\n"
LAMBDA = "print('result', numex.evaluate(numex.lam(lambda n: sum(range(n)))(4)))"
IPYTHON_CELLS = [
    [TOTAL + SHOW],
    ["%%time\n" + TOTAL + SHOW],
    ["%%time\n\n# A comment.\n%config\n" + TOTAL + SHOW],
    ["%%time\n%%time\n" + TOTAL + SHOW],
    ["%%timeit -n 1 -r 1\n" + TOTAL + SHOW],
    ["%%prun -q\n" + TOTAL + SHOW],
    ["%%capture out\n" + TOTAL + SHOW, "out.show()"],
    ["%%time\n" + TOTAL.removeprefix("@numex.lam\n"), "total = numex.lam(total)", SHOW],
    ["%time " + LAMBDA],
    ["%timeit -n1 -r 1 -q " + LAMBDA],
]


def test_functions_under_ipythons_magics_have_source(python, tmp_path):
    (tmp_path / "session.py").write_text(f"""
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
shell.run_cell("import numex_dsl as numex")
for cells in {IPYTHON_CELLS!r}:
    for cell in cells:
        shell.run_cell(cell).raise_error()
""")
    results = re.findall(r"result \d+", "\n".join(python("session.py")))
    assert results == ["result 6"] * len(IPYTHON_CELLS)


MARIMO_CELLS = [
    """
    _size = 4
    @numex.lam
    def _total(n: int):
        '''A docstring that is
        two lines long.'''
        t = 0
        for i in range(_size):
            t += i * n
        return t
    print("result", numex.evaluate(_total(1)))
    """,
    """

    # This cell starts with an empty line, and imports a module.
    import math as _math
    @numex.lam
    def _down(n: int) -> int:
        return _later(n - 1) if n else sum(range(n + _math.isqrt(16)))
    @numex.lam
    def _later(n: int) -> int:
        return _down(n)
    print("result", numex.evaluate(_down(3)))
    """,
    """
    class _Box(numex.Record):
        size: int
        def total(self) -> int:
            return sum(range(self.size))
    print("result", numex.evaluate(numex.lam(lambda n: _Box(size=n).total() + len([]))(4)))
    """,
    f"""
    {LAMBDA}
    """,
]


@pytest.mark.parametrize("way", ["script", "export"])
def test_functions_in_marimo_cells_have_source(way, python, tmp_path):
    cells = "".join(f"@app.cell\ndef _(numex):{cell}return\n\n" for cell in MARIMO_CELLS)
    start = """
        import marimo
        app = marimo.App()

        @app.cell
        def _():
            import numex_dsl as numex
            return (numex,)

    """
    end = 'if __name__ == "__main__":\n    app.run()\n'
    (tmp_path / "notebook.py").write_text(textwrap.dedent(start) + cells + end)
    if way == "script":
        printed = python("notebook.py")
    else:  # This runs the cells as the editor does.
        python("-m", "marimo", "export", "html", "notebook.py", "-o", "page.html")
        printed = re.findall(r"result \d+", (tmp_path / "page.html").read_text(encoding="utf-8"))
    assert printed == ["result 6"] * len(MARIMO_CELLS)
