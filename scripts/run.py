"""Set up a local virtual environment, then run its Python with the given arguments."""

import os
import subprocess
import sys
import venv
from pathlib import Path

root = Path(__file__).resolve().parent.parent
python = root / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
if not python.exists():
    venv.create(root / ".venv", with_pip=True)
subprocess.run([python, "-m", "pip", "install", "-q", "-e", ".[dev]"], cwd=root, check=True)
sys.exit(subprocess.run([python, *sys.argv[1:]]).returncode)
