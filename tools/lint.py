"""Checks the given files, or all of them: clang-format, clang-tidy, ruff, mypy and the layers."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import layers
import tidy

ROOT = Path(__file__).resolve().parent.parent
OLDEST_CLANG = 16


def project_files() -> list[Path]:
    files: list[Path] = []
    for folder, folders, names in os.walk(ROOT):
        is_root = Path(folder) == ROOT
        folders[:] = [
            name for name in folders if not (name[0] == "." or is_root and name.startswith("build"))
        ]
        files += [Path(folder, name) for name in names]
    return sorted(files)


def clang_tool(name: str) -> str:
    for candidate in filter(shutil.which, [f"{name}-{OLDEST_CLANG}", name]):
        version = re.search(r"version (\d+)", subprocess.check_output([candidate, "--version"], text=True))
        if version and int(version[1]) >= OLDEST_CLANG:
            return candidate
    sys.exit(f"lint: {name} {OLDEST_CLANG} or later is needed")


def passes(command: list[str], files: list[Path]) -> bool:
    return not files or subprocess.run([*command, *map(str, files)], cwd=ROOT).returncode == 0


def main() -> int:
    files = [Path(word).resolve() for word in sys.argv[1:]] or project_files()
    if missing := [str(file) for file in files if not file.is_file()]:
        sys.exit(f"lint: no such file: {', '.join(missing)}")
    cpp = [file for file in files if file.suffix in (".cpp", ".hpp", ".h", ".c")]
    python = [file for file in files if file.suffix in (".py", ".pyi")]
    typed = [file for file in python if not file.is_relative_to(ROOT / "tests")]
    module = [sys.executable, "-m"]
    results = {
        "layers": layers.main(ROOT) == 0,
        "clang-format": passes([clang_tool("clang-format"), "--dry-run", "--Werror"], cpp),
        "ruff check": passes([*module, "ruff", "check", "--quiet"], python),
        "ruff format": passes([*module, "ruff", "format", "--quiet", "--diff"], python),
        "mypy": passes([*module, "mypy", "--no-error-summary"], typed),
        "clang-tidy": tidy.check(clang_tool("clang-tidy"), ROOT, cpp),
    }
    failed = [name for name, passed in results.items() if not passed]
    print(
        f"lint: {', '.join(failed)} failed" if failed else f"lint: {len(cpp) + len(python)} files are clean"
    )
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
