#!/usr/bin/env python3
"""A pass of your own: turns `x * 2` into `x + x` in a flow graph.

plsc --dump-after=cfg --dump-format=json p.pls | examples/double_to_add.py | plsc run
"""

import json
import sys

TWO = {"Constant": {"Integer": 2}}


def main() -> None:
    dump = json.load(sys.stdin)
    for procedure in dump["procedures"]:
        for block in procedure["blocks"].values():
            for instruction in block["instructions"]:
                # An operation with no operands, such as "NewLine", is a plain string.
                operation = instruction["operation"]
                binary = isinstance(operation, dict) and operation.get("Binary")
                if binary and binary["op"] == "Multiply" and binary["right"] == TWO:
                    binary.update(op="Add", right=binary["left"])
    json.dump(dump, sys.stdout)


if __name__ == "__main__":
    main()
