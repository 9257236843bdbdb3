"""Compiles and runs the code in the manual. docs/architecture.md says how to mark a block.

The environment names a command for each compiled language, BRANCHWORK_SNIPPETS_CPP, _C or _FORTRAN, in
which SOURCE stands for the file.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"^```(?P<mark>[^\n]*)\n(?P<text>.*?)^```$"
    r"|<!-- (?P<hidden>(?:cpp|c|fortran|python|sh)(?: global| run)?):(?P<code>.*?)-->",
    re.MULTILINE | re.DOTALL,
)
INCLUDE = re.compile(r"^#include .*$", re.MULTILINE)
HEADERS = {"c": ["assert.h", "math.h", "stdio.h"], "cpp": ["cassert", "cmath", "cstdio", "iostream"]}


@dataclass
class Block:
    page: Path
    line: int
    marks: list[str]
    text: str

    def numbered(self):
        return f'#line {self.line} "{self.page}"\n{INCLUDE.sub("", self.text)}\n'


def blocks(page, language):
    text = page.read_text()
    found = [
        Block(
            page,
            text.count("\n", 0, match.start()) + (1 if match["hidden"] else 2),
            (match["hidden"] or match["mark"]).split(),
            match["code"].strip(" ") if match["hidden"] else match["text"],
        )
        for match in BLOCK.finditer(text)
    ]
    return [block for block in found if block.marks[:1] == [language] and "sketch" not in block.marks]


def function(name, pieces):
    """Each block is in a scope inside the last one's, so it sees earlier names and may declare them again."""
    outside = [block.numbered() for block in pieces if "global" in block.marks]
    inside = ["{\n" + block.numbered() for block in pieces if "global" not in block.marks]
    return "".join(
        [*outside, f"static int {name}(void) {{\n", *inside, "}" * len(inside), "\nreturn 0;\n}\n"]
    )


def program(language, pieces, body):
    includes = [f"#include <{header}>" for header in HEADERS[language]]
    includes += [line for block in pieces for line in INCLUDE.findall(block.text)]
    return "\n".join([*dict.fromkeys(includes), body])


def split(page, language):
    """The page's whole programs, and its other blocks."""
    found = blocks(page, language)
    whole = [program(language, [block], block.numbered()) for block in found if "int main(" in block.text]
    return whole, [block for block in found if "int main(" not in block.text]


def run(command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(language, source, folder):
    command = os.environ.get(f"BRANCHWORK_SNIPPETS_{language.upper()}")
    if not command:
        pytest.skip(f"there is no compiler for {language}")
    file = folder / ("snippet.f90" if language == "fortran" else f"snippet.{language}")
    file.write_text(source)
    run([file if word == "SOURCE" else word for word in shlex.split(command)] + ["-o", "snippet"], folder)
    return folder / "snippet"


@pytest.fixture(scope="session")
def cpp_program(tmp_path_factory):
    """One program for all pages, since the headers take longest. Its argument is the page's number."""
    pages = [split(page, "cpp")[1] for page in PAGES]
    body = [f"namespace page{k} {{\n{function('run', pieces)}}}\n" for k, pieces in enumerate(pages)]
    table = ", ".join(f"page{k}::run" for k in range(len(pages)))
    body += [
        f"int (*pages[])() = {{{table}}};\n",
        "int main(int, char** argv) { return pages[std::stoi(argv[1])](); }\n",
    ]
    return build("cpp", program("cpp", sum(pages, []), "".join(body)), tmp_path_factory.mktemp("cpp"))


def run_cpp(page, folder, cpp_program):
    whole, _ = split(page, "cpp")
    outputs = [run([build("cpp", source, folder)], folder) for source in whole]
    return [*outputs, run([cpp_program, str(PAGES.index(page))], folder)]


def run_c(page, folder):
    whole, pieces = split(page, "c")
    if pieces:
        whole.append(program("c", pieces, function("page", pieces) + "int main(void) { return page(); }\n"))
    return [run([build("c", source, folder)], folder) for source in whole]


def run_fortran(page, folder):
    text = "".join(block.text + "\n" for block in blocks(page, "fortran"))
    *sources, rest = re.split(r"(?<=\n)(\s*end program.*\n)", text)
    assert not rest.strip(), "these lines belong to no program:\n" + rest
    programs = map("".join, zip(sources[::2], sources[1::2], strict=True))
    return [run([build("fortran", source, folder)], folder) for source in programs]


def run_python(page, folder):
    source = ""
    for block in blocks(page, "python"):
        # Blank lines make a traceback's numbers those of the page.
        source += "\n" * (block.line - 1 - source.count("\n")) + block.text + "\n"
    if source and "BRANCHWORK_SNIPPETS_PYTHON" not in os.environ:
        pytest.skip("the Python package is not built")
    return [run([sys.executable, "-c", source], folder)] if source else []


def run_commands(page, folder):
    scripts = [block.text for block in blocks(page, "sh") if "run" in block.marks]
    return [run(["bash", "-ec", script], folder) for script in scripts]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_code_of_a_page_runs_and_prints_what_it_shows(page, tmp_path, cpp_program):
    shutil.copytree(ROOT / "examples/data", tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "examples/data", tmp_path / "examples/data")
    outputs = run_cpp(page, tmp_path, cpp_program)
    for runner in (run_c, run_commands, run_python, run_fortran):
        outputs += runner(page, tmp_path)

    # The effort depends on the machine.
    def steady(line):
        return re.sub(r"^Effort .*", "Effort", line).strip()

    printed = {steady(line) for output in outputs for line in output.splitlines()}
    shown = [
        line for block in blocks(page, "text") if "output" in block.marks for line in block.text.splitlines()
    ]
    assert [line for line in shown if line and steady(line) not in printed] == [], "".join(outputs)
