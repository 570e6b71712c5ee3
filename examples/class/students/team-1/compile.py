"""Compiles Wirth's PL/0 on standard input to P-code, in one pass."""

import re
import sys

OPERATIONS = {"+": 2, "-": 3, "*": 4, "/": 5, "=": 8, "#": 9, "<": 10, ">=": 11, ">": 12, "<=": 13}
RETURN, NEGATE, ODD, READ, WRITE = 0, 1, 6, 14, 15

# For each name: its kind, its level, and its value, offset or address.
Table = dict[str, tuple[str, int, int]]

tokens: list[str] = re.findall(r"\w+|:=|<=|>=|\S", sys.stdin.read().lower())[::-1]
code: list[tuple[str, int, int]] = []


def take() -> str:
    return tokens.pop() if tokens else sys.exit("the program ends too soon")


def accept(*wanted: str) -> str:
    return take() if tokens and tokens[-1] in wanted else ""


def expect(*wanted: str) -> str:
    return accept(*wanted) or sys.exit(f"expected {wanted[0]}")


def emit(name: str, argument: int = 0, level: int = 0) -> int:
    code.append((name, level, argument))
    return len(code) - 1


def patch(jump: int) -> None:
    code[jump] = (code[jump][0], 0, len(code))


def use(name: str, instructions: dict[str, str], table: Table, level: int) -> None:
    """Emits the instruction that suits what the name is."""
    kind, declared, argument = table.get(name, ("undeclared", 0, 0))
    if kind not in instructions:
        sys.exit(f"{name} cannot stand here: it is {kind}")
    emit(instructions[kind], argument, 0 if kind == "const" else level - declared)


def factor(table: Table, level: int) -> None:
    if accept("("):
        expression(table, level)
        expect(")")
    elif (word := take()).isdigit():
        emit("LIT", int(word))
    else:
        use(word, {"const": "LIT", "var": "LOD"}, table, level)


def term(table: Table, level: int) -> None:
    factor(table, level)
    while operator := accept("*", "/"):
        factor(table, level)
        emit("OPR", OPERATIONS[operator])


def expression(table: Table, level: int) -> None:
    sign = accept("+", "-")
    term(table, level)
    if sign == "-":
        emit("OPR", NEGATE)
    while operator := accept("+", "-"):
        term(table, level)
        emit("OPR", OPERATIONS[operator])


def condition(table: Table, level: int) -> int:
    """Gives the jump that is taken if it is false."""
    operation = ODD
    if not accept("odd"):
        expression(table, level)
        operation = OPERATIONS[expect("=", "#", "<", "<=", ">", ">=")]
    expression(table, level)
    emit("OPR", operation)
    return emit("JPC")


def statement(table: Table, level: int) -> None:
    if accept("begin"):
        statement(table, level)
        while expect("end", ";") == ";":
            statement(table, level)
    elif keyword := accept("if", "while"):
        top, leave = len(code), condition(table, level)
        expect("then" if keyword == "if" else "do")
        statement(table, level)
        if keyword == "while":
            emit("JMP", top)
        patch(leave)
    elif accept("call"):
        use(take(), {"procedure": "CAL"}, table, level)
    elif accept("?"):
        emit("OPR", READ)
        use(take(), {"var": "STO"}, table, level)
    elif accept("!"):
        expression(table, level)
        emit("OPR", WRITE)
    elif tokens and tokens[-1] not in ("end", ";", "."):
        name = take()
        expect(":=")
        expression(table, level)
        use(name, {"var": "STO"}, table, level)


def block(table: Table, level: int) -> None:
    jump, cells = emit("JMP"), 3
    for kind in ("const", "var"):
        separator = accept(kind)
        while separator not in ("", ";"):
            name = take()
            if kind == "const":
                expect("=")
                table[name] = (kind, level, int(take()))
            else:
                table[name] = (kind, level, cells)
                cells += 1
            separator = expect(";", ",")
    while accept("procedure"):
        table[take()] = ("procedure", level, len(code))
        expect(";")
        block(dict(table), level + 1)
        expect(";")
    patch(jump)
    emit("INT", cells)
    statement(table, level)
    emit("OPR", RETURN)


block({}, 0)
expect(".")
for address, instruction in enumerate(code):
    print(address, *instruction)
