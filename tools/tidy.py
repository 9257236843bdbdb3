"""Runs clang-tidy quickly.

A clean result is cached under a hash of all that it depends on, with paths relative to the checkout, so
checkouts share the cache. Most of clang-tidy's time goes on library headers, so sources with the same
flags are checked as one unit. A source that such a unit complains of is checked again alone.
"""

from __future__ import annotations

import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "branchwork" / "clang-tidy"
UNIT_SIZE = 12


@dataclass(frozen=True)
class Source:
    path: Path
    flags: tuple[str, ...]
    inputs: frozenset[Path]
    stamp: Path


@functools.cache
def resolved(name: str) -> Path:
    return Path(name).resolve()


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def members(unit: Path) -> list[Path]:
    """The sources that one entry of the build compiles."""
    if unit.parent.name != "Unity":
        return [unit]
    return list(map(resolved, re.findall(r'#include "(.+)"', unit.read_text())))


class Tidy:
    def __init__(self, program: str, root: Path) -> None:
        self.program = program
        self.root = root
        self.version = subprocess.check_output([program, "--version"], text=True).split("Host CPU")[0]

    def describe(self, path: Path, command: str) -> Source:
        compiler, *words = shlex.split(command)
        flags = tuple(words[: words.index("-o")])
        rule = subprocess.run(
            [compiler, *flags, "-M", "-MG", str(path)], capture_output=True, text=True
        ).stdout
        names = shlex.split(rule.replace("\\\n", " "))[1:]
        inputs = frozenset(filter(Path.is_file, [path, *map(resolved, names)]))
        parts = [self.version, digest(self.root / ".clang-tidy"), str(path), *sorted(map(digest, inputs))]
        parts += [flag for flag in flags if flag != "-Werror"]
        key = hashlib.sha256("\n".join(parts).replace(str(self.root), "").encode()).hexdigest()
        return Source(path, flags, inputs, CACHE / key)

    def run(self, path: Path, flags: tuple[str, ...], *options: str) -> str:
        """The complaints, which are empty if the file is clean."""
        command = [self.program, "--quiet", f"--config-file={self.root / '.clang-tidy'}", *options, str(path)]
        done = subprocess.run([*command, "--", *flags, "-w"], capture_output=True, text=True)
        return "" if done.returncode == 0 else done.stdout or done.stderr or f"{path}: clang-tidy crashed"

    def check_alone(self, source: Source) -> bool:
        if complaints := self.run(source.path, source.flags):
            print(complaints, flush=True)
        else:
            source.stamp.touch()
        return not complaints

    def check_together(self, sources: list[Source]) -> bool:
        if len(sources) <= 1:
            return all(map(self.check_alone, sources))
        with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
            unit.writelines(f'#include "{source.path}"\n' for source in sources)
            unit.flush()
            flags = (*sources[0].flags, "-ferror-limit=0")
            complaints = self.run(Path(unit.name), flags, "--checks=-bugprone-suspicious-include")
        named = set(map(resolved, re.findall(r"^(/.+?):\d+:\d+: error", complaints, re.MULTILINE)))
        suspects = [source for source in sources if source.inputs & named] or (sources if complaints else [])
        others = [source for source in sources if source not in suspects]
        if "clang-diagnostic-error" in complaints:
            # Private names of two sources clash, and that may have hidden findings in the rest.
            return all([self.check_together(others), *map(self.check_alone, suspects)])
        for source in others:
            source.stamp.touch()
        return all([*map(self.check_alone, suspects)])


def check(program: str, root: Path, files: list[Path]) -> bool:
    """Checks the sources among `files`, and each header through a source that includes it."""
    if not files:
        return True
    CACHE.mkdir(parents=True, exist_ok=True)
    tidy = Tidy(program, root)
    entries = json.loads((root / "build" / "compile_commands.json").read_text())
    commands = {path: entry["command"] for entry in entries for path in members(resolved(entry["file"]))}
    wanted = [file for file in files if file in commands]
    for file in files:
        if file.suffix == ".cpp" and file not in commands:
            print(f"lint: {file} is not built here, so clang-tidy skips it")

    with ThreadPoolExecutor(int(os.environ.get("JOBS") or os.cpu_count() or 1)) as pool:
        sources = list(pool.map(lambda path: tidy.describe(path, commands[path]), wanted))
        for header in (file for file in files if file.suffix != ".cpp"):
            if any(header in source.inputs for source in sources):
                continue
            includers = (path for path in commands if f'{header.name}"' in path.read_text())
            described = (tidy.describe(path, commands[path]) for path in includers)
            sources += [source for source in described if header in source.inputs][:1]

        groups: dict[tuple[str, ...], list[Source]] = {}
        for source in sources:
            if not source.stamp.exists():
                # Two programs never make one unit.
                program_name = str(source.path) if "int main(" in source.path.read_text() else ""
                groups.setdefault((program_name, *source.flags), []).append(source)
        units = [
            group[k : k + UNIT_SIZE] for group in groups.values() for k in range(0, len(group), UNIT_SIZE)
        ]
        print(f"lint: clang-tidy checks {sum(map(len, units))} of {len(sources)} sources", flush=True)
        return all(list(pool.map(tidy.check_together, units)))
