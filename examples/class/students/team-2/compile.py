"""Only a start: it compiles each `! NUMBER`, and passes over all the rest."""

import re
import sys

print("INT 0 3")
for number in re.findall(r"! *(\d+)", sys.stdin.read()):
    print(f"LIT 0 {number}\nOPR 0 15")
print("OPR 0 0")
