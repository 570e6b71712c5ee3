#!/usr/bin/env python3
"""A register allocator to replace plsc's: linear scan, on the JSON dump after `select`.

plsc --dump-after=select --dump-format=json p.pls | examples/linear_scan.py | plsc run
"""

import json
import sys
from typing import Any

# Only callee-saved registers, so that no call needs a thought.
REGISTERS = {"Integer": [f"s{n}" for n in range(1, 12)], "Float": [f"fs{n}" for n in range(12)]}


def live_intervals(code: list[dict[str, Any]]) -> dict[int, tuple[int, int]]:
    """For each value, the first and the last instruction at which it may be live."""
    intervals: dict[int, tuple[int, int]] = {}
    labels: dict[int, int] = {}
    loops: list[tuple[int, int]] = []
    for index, instruction in enumerate(code):
        for operand in [instruction.get("to", {}), *instruction.get("from", [])]:
            if "Value" in operand:
                start, _ = intervals.get(operand["Value"], (index, index))
                intervals[operand["Value"]] = (start, index)
        detail = instruction.get("with")
        label = detail.get("Label") if isinstance(detail, dict) else None
        if instruction["op"] == "label" and label is not None:
            labels[label] = index
        elif label in labels:
            loops.append((labels[label], index))

    # A value that is live anywhere in a loop may be live all round it.
    for top, bottom in loops + loops[::-1]:
        for value, (start, end) in intervals.items():
            if start <= bottom and top <= end:
                intervals[value] = (min(start, top), max(end, bottom))
    return intervals


def allocate(procedure: dict[str, Any]) -> None:
    for value in procedure["values"].values():
        value["home"] = "Stack"
    busy_until: dict[str, int] = {}
    for number, (start, end) in sorted(live_intervals(procedure["code"]).items(), key=lambda item: item[1]):
        value = procedure["values"][str(number)]
        free = [register for register in REGISTERS[value["class"]] if busy_until.get(register, -1) < start]
        if free:
            value["home"] = {"Register": free[0]}
            busy_until[free[0]] = end


dump = json.load(sys.stdin)
for procedure in dump["procedures"]:
    allocate(procedure)
dump["pass"] = "allocate"
json.dump(dump, sys.stdout)
