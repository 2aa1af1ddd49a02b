"""Print pip constraints that pin each dependency to the oldest version that we declare."""

import re
from pathlib import Path

if __name__ == "__main__":
    # Not tomllib, which Python 3.10 lacks.
    project = Path("pyproject.toml").read_text("utf-8").partition("[project]")[2]
    for name, version in re.findall(r'"([\w-]+)>=([\d.]+)', project):
        print(f"{name}=={version}")
