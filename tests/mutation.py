"""Changes one operator of the statistics at a time, and lists the changes that their tests do not notice.

python -m tests.mutation [--count 40] [--seed 1] [PACKAGE...]
"""

import argparse
import ast
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
STATISTICS = (
    "bench",
    "certification",
    "materials",
    "monitoring",
    "precision",
    "reporting",
    "scores",
    "uncertainty",
)
SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.And: ast.Or,
    ast.Or: ast.And,
}
LONGEST_SECONDS = 300


def changeable(tree):
    return [node for node in ast.walk(tree) if type(operator_of(node)) in SWAPS]


def operator_of(node):
    if isinstance(node, ast.Compare):
        return node.ops[0]
    return node.op if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign) else None


def mutated(source, position):
    """The changed source, and the line and new text of the change."""
    tree = ast.parse(source)
    node = changeable(tree)[position]
    swapped = SWAPS[type(operator_of(node))]()
    if isinstance(node, ast.Compare):
        node.ops[0] = swapped
    else:
        node.op = swapped
    return ast.unparse(tree), node.lineno, ast.unparse(node)


def passes(copy, package):
    """The package's own tests and the published examples. A change that hangs them is noticed too."""
    folders = [f"tests/labledger/{name}" for name in (package, "validation", "studies")]
    try:
        done = subprocess.run(
            [sys.executable, "-B", "-m", "pytest", "-x", "-q", *folders],
            cwd=copy,
            env=os.environ | {"PYTHONPATH": str(copy)},
            capture_output=True,
            timeout=LONGEST_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return False
    return done.returncode == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", nargs="*", default=STATISTICS)
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(ROOT, Path(folder) / "copy", ignore=shutil.ignore_patterns(".*", "build"))
        places = [
            (package, path, position)
            for package in options.packages
            for path in sorted((copy / "labledger" / package).rglob("*.py"))
            for position in range(len(changeable(ast.parse(path.read_bytes()))))
        ]
        sample = sorted(random.Random(options.seed).sample(places, min(options.count, len(places))))
        for package in sorted({place[0] for place in sample}):
            if not passes(copy, package):
                sys.exit(f"The tests of {package} fail before any change.")
        survivors = 0
        for package, path, position in sample:
            source = path.read_bytes()
            changed, line, text = mutated(source, position)
            path.write_text(changed, encoding="utf-8")
            if passes(copy, package):
                survivors += 1
                print(f"{path.relative_to(copy)}:{line}: {text}", flush=True)
            path.write_bytes(source)
    print(f"{survivors} of {len(sample)} changes passed the tests, drawn from {len(places)}.")


if __name__ == "__main__":
    main()
