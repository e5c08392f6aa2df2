"""Adds up JUnit reports and the outcomes in *.step files, and prints the closing line."""
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> str:
    if case.find("failure") is not None or case.find("error") is not None:
        return "failed"
    return "passed" if case.find("skipped") is None else "skipped"


def main(folder: Path) -> int:
    counts: Counter[str] = Counter()
    for report in sorted(folder.glob("*.xml")):
        counts.update(outcome(case) for case in ElementTree.parse(report).iter("testcase"))
    for step in sorted(folder.glob("*.step")):
        passed = step.read_text().strip() == "passed"
        counts["passed" if passed else "failed"] += 1
        if not passed:
            print(f"The step {step.stem} failed, or did not run.")
    if counts["skipped"]:
        print(f"{counts['skipped']} skipped")
    print(f"{counts['passed']} passed, {counts['failed']} failed")
    return 1 if counts["failed"] or not counts["passed"] else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
