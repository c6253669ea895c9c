"""Run a command in the project's locked environment: `python3 run.py sievehouse --help`.

Needs only Python and pip. The environment is `.venv`; uv builds it, and is fetched into `.uv`
when the machine has none.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parent


def find_or_fetch_uv() -> str:
    own = PROJECT / ".uv"
    if found := shutil.which("uv") or shutil.which("uv", path=own / "bin"):
        return found
    print(f"Fetching uv into {own}", file=sys.stderr)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--upgrade", "--target", str(own)]
    subprocess.run([*pip, "uv"], check=False, env=os.environ | {"PIP_ROOT_USER_ACTION": "ignore"})
    return shutil.which("uv", path=own / "bin") or sys.exit("run.py: pip could not fetch uv")


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    uv = find_or_fetch_uv()
    command = [uv, "run", "--project", str(PROJECT), "--frozen", "--all-extras", *sys.argv[1:]]
    if os.name == "nt":  # exec does not wait there
        sys.exit(subprocess.run(command, check=False).returncode)
    os.execv(uv, command)


if __name__ == "__main__":
    main()
