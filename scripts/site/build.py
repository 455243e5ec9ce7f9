"""Builds the manual and the playground into a folder. `scripts/dev.py site` runs this."""

import shutil
import sys
import tempfile
from pathlib import Path

import pages
import playground
from sphinx.cmd.build import build_main


def build_manual(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        sources = Path(scratch, "pages")
        pages.gather(sources, {str(example["name"]) for example in playground.examples()})
        options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
        options += ["--doctree-dir", str(Path(scratch, "cache"))]
        if build_main([*options, str(sources), str(folder)]):
            sys.exit("The manual has the faults above.")


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:  # A build that fails leaves the last one alone.
        print("Building the manual ...", file=sys.stderr)
        build_manual(site := Path(scratch, "site"))
        print("Building the playground ...", file=sys.stderr)
        playground.build(site / "playground")
        (site / ".nojekyll").touch()  # Or GitHub Pages would leave out _static/.
        if (folder / "searchindex.js").exists():
            shutil.rmtree(folder)
        shutil.copytree(site, folder, dirs_exist_ok=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
