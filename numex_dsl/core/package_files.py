"""The package's data files. They may be inside a zip, where they have no path to open."""


def package_text(path: str) -> str:
    """`path` starts inside the package, as in "stepper/page.css"."""
    from importlib.resources import files  # Slow to load, and most runs read no such file.

    return (files("numex_dsl") / path).read_text(encoding="utf-8")
