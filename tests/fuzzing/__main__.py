"""`python -m tests.fuzzing html --minutes 10`: fuzz a parser with Atheris, guided by its coverage.

A failure does not end the run. The first input of each kind is saved in the folder, beside the corpus.
"""

import argparse
import os
import sys
import time
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["labledger", "html"], enable_loader_override=False):
    from tests.fuzzing.targets import TARGETS

SLOW_SECONDS = 2


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=TARGETS, help="each input goes to all that are named")
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--folder", type=Path, default=Path("build/fuzzing"))
    given = parser.parse_args()
    targets, title = [TARGETS[name] for name in given.names], "+".join(given.names)
    corpus = given.folder / title
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seed for target in targets for seed in target.seeds):
        (corpus / f"seed-{number}").write_bytes(seed.encode())
    words = [word for target in targets for word in target.words.split()]
    dictionary = corpus.with_suffix(".dict")
    dictionary.write_text("".join('"' + "".join(f"\\x{b:02x}" for b in w.encode()) + '"\n' for w in words))
    findings, executions, start = set(), 0, time.monotonic()

    def keep(kind, content):
        if kind not in findings:
            findings.add(kind)
            (given.folder / f"{title}-{kind}").write_bytes(content)
            print(f"finding: {kind}", flush=True)

    def run(content):
        nonlocal executions
        executions += 1
        for target in targets:
            before = time.process_time()
            try:
                target.check(content)
            except BaseException as error:  # a panic in Rust is no Exception
                place = traceback.extract_tb(error.__traceback__)[-1]
                keep(f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}", content)
            if time.process_time() - before > SLOW_SECONDS:
                keep("slow", content)
        if (wall := time.monotonic() - start) > 60 * given.minutes:
            cpu = time.process_time()
            print(f"{title}: {wall:.0f} s, {cpu:.0f} s of CPU, {executions} runs, {len(findings)} findings")
            sys.stdout.flush()
            os._exit(bool(findings))  # libFuzzer never returns

    flags = [f"-dict={dictionary}", f"-artifact_prefix={corpus}-", "-max_len=4096", "-timeout=120"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], run)
    atheris.Fuzz()


main()
