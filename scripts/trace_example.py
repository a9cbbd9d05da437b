"""Reads and writes Tandem's trace format 2, as the manual's trace.md defines it. Needs the zstandard package.

    trace_example.py read FILE            Print each executed instruction, its data's address and what it wrote
    trace_example.py write FILE [COUNT]   Trace COUNT turns of a loop, in an instruction set that Tandem does not know

The reader checks checksums and little else; `tandem trace FILE` checks the rules.
"""

import io
import itertools
import struct
import sys
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import BinaryIO

import zstandard

MAGIC = b"\x89TNDM\r\n\x1a"
VERSION = 2
LEAN = 1  # What a header says of a trace that has no Results records
FRAME = struct.Struct("<BII")  # The tag, the payload's length, and its length once decompressed
CONTINUES = 0x80  # In a tag: the record goes on in the next frame
NUMBER_WIDTHS = {251: 2, 252: 4, 253: 8}
ESCAPE = -128  # In a column: the value is in the second part

Tag = IntEnum("Tag", "HEADER REGISTERS MEMORY BLOCK RESULTS END CODE", start=1)
Work = IntEnum("Work", "LOGIC ADD MULTIPLY DIVIDE FP_ADD FP_MULTIPLY FP_DIVIDE", start=0)
Operand = IntEnum("Operand", "REGISTER CONSTANT", start=0)
Direction = IntEnum("Direction", "LOAD STORE", start=0)
Flow = IntEnum("Flow", "ON BRANCH JUMP INDIRECT SYSTEM_CALL HALT", start=0)
Link = IntEnum("Link", "NONE CALL RETURN", start=0)
Slot = IntEnum("Slot", "NONE ALWAYS IF_TAKEN", start=0)
JUMPS = (Flow.JUMP, Flow.INDIRECT)


def wrap(value: int, bits: int = 32) -> int:
    """The low bits of a value, as a signed number."""
    half = 1 << (bits - 1)
    return (value + half) % (2 * half) - half


def checksum(frame_number: int, head: bytes, payload: bytes) -> bytes:
    return zlib.crc32(frame_number.to_bytes(8, "little") + head + payload).to_bytes(4, "little")


# Reading


class Record(io.BytesIO):
    """Gives the fields of a record, one after another."""

    def __init__(self, tag: Tag, data: bytes) -> None:
        super().__init__(data)
        self.tag = tag

    def byte(self) -> int:
        return self.read(1)[0]

    def number(self) -> int:
        first = self.byte()
        return int.from_bytes(self.read(NUMBER_WIDTHS[first]), "little") if first in NUMBER_WIDTHS else first

    def blob(self) -> bytes:
        return self.read(self.number())

    def column(self) -> Iterator[int]:
        small = memoryview(self.blob()).cast("b")
        large = io.BytesIO(self.blob())
        return (int.from_bytes(large.read(4), "little") if value == ESCAPE else value for value in small)


@dataclass
class Register:
    name: str
    words: int
    recorded: bool


@dataclass
class Description:
    """What the reader keeps of an instruction, and the values that its next differences are from."""

    text: str
    results: list[Register]
    is_conditional: bool
    has_access: bool
    flow: Flow
    target: int
    slot: Slot
    last_address: int = 0
    last_word: int = 0


def read_record(file: BinaryIO, frame_numbers: Iterator[int]) -> Record:
    data = b""
    while len(head := file.read(FRAME.size)) == FRAME.size:
        tag, length, full_length = FRAME.unpack(head)
        expected, payload = file.read(4), file.read(length)
        if checksum(next(frame_numbers), head, payload) != expected:
            raise ValueError("a checksum is wrong, so the trace is damaged or cut short")
        data += zstandard.decompress(payload, max_output_size=full_length)  # This ignores any padding
        if not tag & CONTINUES:
            return Record(Tag(tag), data)
    raise ValueError("the trace is cut short")


def read_register(header: Record) -> Register:
    name = header.blob().decode()
    _file, words, recorded, _start = (header.number() for _ in range(4))
    return Register(name, words, bool(recorded))


def read_description(code: Record, registers: list[Register]) -> Description:
    _address, _size, _encoding, _line = code.number(), code.byte(), code.number(), code.number()
    _file = code.number()
    if code.byte():  # A line of a macro
        _macro_line, _macro_file = code.number(), code.number()
    if code.byte():  # What a compiler made it from
        _function, _function_start, _path, _source = code.blob(), code.number(), code.blob(), code.blob()
    text, _disassembly = code.blob().decode(), code.blob()
    _work, _vector, _reads, writes = code.number(), code.byte(), code.blob(), code.blob()
    _zero_reads, _zero_writes, is_conditional = code.blob(), code.blob(), bool(code.byte())
    if code.byte():  # An addition
        _left = code.byte() if code.number() == Operand.REGISTER else code.number()
        _sign = code.number()
        _right = code.byte() if code.number() == Operand.REGISTER else code.number()
    if has_access := bool(code.byte()):
        _direction, _bytes, _addressing = code.number(), code.byte(), code.number()
        _address_registers, _data_registers = code.blob(), code.blob()
    flow, target, _link, slot = (code.number() for _ in range(4))
    results = [registers[number] for number in sorted(writes) if registers[number].recorded]
    return Description(text, results, is_conditional, has_access, Flow(flow), target, Slot(slot))


def read_values(instruction: Description, results: Iterator[int]) -> Iterator[str]:
    for index, register in enumerate(instruction.results):
        words = [next(results) for _ in range(register.words)]
        if index == 0:
            words[0] = instruction.last_word = wrap(instruction.last_word + words[0])
        value = sum((word % 2**32) << (32 * place) for place, word in enumerate(words))
        yield f"{register.name} = {wrap(value, 32 * register.words)}"


def read_trace(file: BinaryIO) -> Iterator[str]:
    """Gives a line for each executed instruction."""
    if file.read(len(MAGIC)) != MAGIC:
        raise ValueError("this is not a Tandem trace")
    if (version := int.from_bytes(file.read(4), "little")) != VERSION:
        raise ValueError(f"this example reads only format {VERSION}, and not format {version}")
    frame_numbers = itertools.count()
    header = read_record(file, frame_numbers)
    if header.blob() == b"vmips":
        raise ValueError("this example reads only scalar instruction sets, and not vmips")
    _dialect, lean, _size, position = header.blob(), header.byte() == LEAN, header.number(), header.number()
    after_slot: int | None = None  # Kept out here because a block may end between a branch and its delay slot
    if header.byte():  # An excerpt
        _skipped = header.number()
        after_slot = header.number() if header.byte() else None
    _file, _source = header.blob(), header.blob()
    registers = [read_register(header) for _ in range(header.number())]
    program: dict[int, Description] = {}
    while (record := read_record(file, frame_numbers)).tag != Tag.END:
        while record.tag == Tag.CODE and record.tell() < len(record.getbuffer()):
            first, length = record.number(), record.number()
            program |= {first + index: read_description(record, registers) for index in range(length)}
        if record.tag != Tag.BLOCK:
            continue
        length, _branches = record.number(), record.number()
        taken_bits = iter([byte >> bit & 1 for byte in record.blob() for bit in range(8)])
        addresses, operands = record.column(), record.column()
        results = None if lean else read_record(file, frame_numbers).column()
        for _ in range(length):
            instruction = program[position]
            line = instruction.text
            if instruction.has_access:
                instruction.last_address = (instruction.last_address + next(addresses)) % 2**32
                line += f" ({instruction.last_address:#x})"
            values = ", ".join(read_values(instruction, results)) if results is not None else ""
            yield f"{line:40} {values}".rstrip()

            if instruction.is_conditional:
                _moved = next(taken_bits)
            taken = next(taken_bits) if instruction.flow == Flow.BRANCH else instruction.flow in JUMPS
            target = next(operands) if instruction.flow == Flow.INDIRECT else instruction.target
            if after_slot is not None:
                position, after_slot = after_slot, None
            elif taken and instruction.slot != Slot.NONE:
                position, after_slot = position + 1, target
            elif taken:
                position = target
            else:
                position += 2 if instruction.slot == Slot.IF_TAKEN else 1

    # The final state is read only so that its checksums are checked too.
    state = read_record(file, frame_numbers)
    _words = [state.number() for _ in range(state.number())]
    for _ in range(state.number()):
        read_record(file, frame_numbers)


# The toy machine, whose registers are all of 64 bits

Reg = IntEnum("Reg", "ra fn ptr left key lo hi", start=0)


@dataclass
class Instruction:
    address: int
    size: int
    text: str
    work: Work = Work.LOGIC
    reads: Sequence[Reg] = ()
    writes: Sequence[Reg] = ()
    addend: int | None = None  # What the adder adds to the first register that is read
    access: Direction | None = None  # Of 8 bytes, at that sum; a store stores the other register that is read
    flow: Flow = Flow.ON
    target: int = 0
    link: Link = Link.NONE


PROGRAM_SIZE = 100_000
LOOP, SCALE = 1000, 50_000
PROGRAM = {
    1000: Instruction(0x8000_1000, 2, "ld lo, (ptr)", Work.LOGIC, [Reg.ptr], [Reg.lo], addend=0, access=Direction.LOAD),
    1001: Instruction(0x8000_1002, 2, "call fn", reads=[Reg.fn], writes=[Reg.ra], flow=Flow.INDIRECT, link=Link.CALL),
    1002: Instruction(0x8000_1004, 4, "addi ptr, 8", Work.ADD, reads=[Reg.ptr], writes=[Reg.ptr], addend=8),
    1003: Instruction(0x8000_1008, 2, "sd lo, (ptr)", reads=[Reg.ptr, Reg.lo], addend=0, access=Direction.STORE),
    1004: Instruction(0x8000_100A, 2, "addi left, -1", Work.ADD, reads=[Reg.left], writes=[Reg.left], addend=-1),
    1005: Instruction(0x8000_100C, 4, "bnez left, loop", reads=[Reg.left], flow=Flow.BRANCH, target=LOOP),
    1006: Instruction(0x8000_1010, 4, "ecall", flow=Flow.SYSTEM_CALL),
    50_000: Instruction(0x8003_0000, 4, "mul hi:lo, key", Work.MULTIPLY, [Reg.lo, Reg.key], [Reg.lo, Reg.hi]),
    50_001: Instruction(0x8003_0004, 2, "ret", reads=[Reg.ra], flow=Flow.INDIRECT, link=Link.RETURN),
}
POSITIONS = {instruction.address: position for position, instruction in PROGRAM.items()}
DATA = 0x9000_0000
KEY = 0x5851_F42D_4C95_7F2D


@dataclass
class Step:
    """What running one instruction resolved."""

    position: int
    values: dict[Reg, int] = field(default_factory=dict)
    address: int | None = None
    goes_to: int | None = None


def run(start: dict[Reg, int]) -> Iterator[Step]:
    """Fills memory with the powers of the key."""
    registers = dict(start)
    memory = {DATA: 1}
    position = LOOP
    while PROGRAM[position].flow != Flow.SYSTEM_CALL:
        instruction = PROGRAM[position]
        first, *others = (registers[register] for register in instruction.reads)
        total = first + (instruction.addend or 0)
        step = Step(position, address=None if instruction.access is None else total)
        results: list[int] = []
        match instruction.text.split()[0]:
            case "ld":
                results = [memory[total]]
            case "sd":
                memory[total] = others[0]
            case "addi":
                results = [total % 2**64]
            case "mul":
                high, low = divmod(first * others[0], 2**64)
                results = [low, high]
            case "call":
                results = [instruction.address + instruction.size]
                step.goes_to = POSITIONS[first]
            case "ret":
                step.goes_to = POSITIONS[first]
            case "bnez" if first != 0:
                step.goes_to = instruction.target
        step.values = dict(zip(instruction.writes, results, strict=True))
        registers |= step.values
        yield step
        position = position + 1 if step.goes_to is None else step.goes_to
    yield Step(position)


# Writing

# Real writers use far larger blocks. These make records so short that none needs padding or a second frame.
BLOCK_LENGTH = 6


def number(value: int) -> bytes:
    if value < min(NUMBER_WIDTHS):
        return bytes([value])
    marker = next(marker for marker, width in NUMBER_WIDTHS.items() if value < 256**width)
    return bytes([marker]) + value.to_bytes(NUMBER_WIDTHS[marker], "little")


def numbers(*values: int) -> bytes:
    return b"".join(map(number, values))


def signed(value: int) -> bytes:
    return number(2 * value if value >= 0 else -2 * value - 1)


def blob(data: Sequence[int]) -> bytes:
    return number(len(data)) + bytes(data)


def column(values: list[int]) -> bytes:
    values = [wrap(value) for value in values]
    small = b"".join(struct.pack("b", value if abs(value) < -ESCAPE else ESCAPE) for value in values)
    large = b"".join(struct.pack("<i", value) for value in values if abs(value) >= -ESCAPE)
    return blob(small) + blob(large)


def encode_header(start: dict[Reg, int]) -> bytes:
    record = blob(b"toy64") + blob(b"") + bytes([False]) + numbers(PROGRAM_SIZE, LOOP)  # No dialect, and not lean
    record += bytes([False]) + blob(b"powers.bin") + blob(b"") + number(len(Reg))  # No excerpt, and no source
    for register in Reg:
        record += blob(register.name.encode()) + numbers(0, 2, 1)  # An integer, of two words, recorded
        record += signed(start[register])
    return record + number(0)  # No includes


def encode_code(position: int) -> bytes:
    instruction = PROGRAM[position]
    text = instruction.text.encode()
    record = numbers(position, 1, instruction.address) + bytes([instruction.size])  # A list of one
    record += number(zlib.crc32(text))  # The toy has no bits, so a hash stands for them
    record += numbers(0, 0) + bytes([False, False])  # No line, no included file, no macro and no origin
    record += blob(text) + blob(b"") + number(instruction.work) + bytes([False])  # No disassembly, and no vector
    record += blob(instruction.reads) + blob(instruction.writes)
    record += blob(b"") + blob(b"") + bytes([False])  # No hard-wired zero, and no conditional move
    record += bytes([instruction.addend is not None])
    if instruction.addend is not None:
        record += number(Operand.REGISTER) + bytes([instruction.reads[0]]) + number(0)  # Plus
        record += number(Operand.CONSTANT) + signed(instruction.addend)
    record += bytes([instruction.access is not None])
    if instruction.access is not None:
        record += number(instruction.access) + bytes([8]) + number(0)  # One value, of 8 bytes
        record += blob(instruction.reads[:1]) + blob(instruction.reads[1:])
    return record + numbers(instruction.flow, instruction.target, instruction.link, Slot.NONE)


def encode_block(steps: list[Step], last_addresses: defaultdict[int, int]) -> bytes:
    taken = [step.goes_to is not None for step in steps if PROGRAM[step.position].flow == Flow.BRANCH]
    bits = sum(bit << place for place, bit in enumerate(taken)).to_bytes((len(taken) + 7) // 8, "little")
    addresses, operands = [], []
    for step in steps:
        if step.address is not None:
            addresses.append(step.address - last_addresses[step.position])
            last_addresses[step.position] = step.address
        if step.goes_to is not None and PROGRAM[step.position].flow == Flow.INDIRECT:
            operands.append(step.goes_to)
    return numbers(len(steps), len(taken)) + blob(bits) + column(addresses) + column(operands)


def encode_results(steps: list[Step], last_words: defaultdict[int, int]) -> bytes:
    results = []
    for step in steps:
        words = [wrap(value >> shift) for _register, value in sorted(step.values.items()) for shift in (0, 32)]
        if words:
            results += [words[0] - last_words[step.position], *words[1:]]
            last_words[step.position] = words[0]
    return column(results)


def write_trace(file: BinaryIO, count: int) -> None:
    frame_numbers = itertools.count()

    def write(tag: Tag, record: bytes) -> None:
        payload = zstandard.compress(record)
        head = FRAME.pack(tag, len(payload), len(record))
        file.write(head + checksum(next(frame_numbers), head, payload) + payload)

    start = dict.fromkeys(Reg, 0) | {Reg.fn: PROGRAM[SCALE].address, Reg.ptr: DATA, Reg.left: count, Reg.key: KEY}
    unknown_state = numbers(0, 0)  # No words and no Memory records: timing needs neither
    file.write(MAGIC + VERSION.to_bytes(4, "little"))
    write(Tag.HEADER, encode_header(start))
    write(Tag.REGISTERS, unknown_state)
    described: set[int] = set()
    last_addresses: defaultdict[int, int] = defaultdict(int)
    last_words: defaultdict[int, int] = defaultdict(int)
    executed = 0
    steps = run(start)
    while block := list(itertools.islice(steps, BLOCK_LENGTH)):
        for position in sorted({step.position for step in block} - described):
            write(Tag.CODE, encode_code(position))
            described.add(position)
        write(Tag.BLOCK, encode_block(block, last_addresses))
        write(Tag.RESULTS, encode_results(block, last_words))
        executed += len(block)
    write(Tag.END, numbers(executed, 0) + bytes([False]))  # It halted, with no exit status
    write(Tag.REGISTERS, unknown_state)


def main() -> None:
    match sys.argv[1:]:
        case ["read", path]:
            with open(path, "rb") as file:
                for line in read_trace(file):
                    print(line)
        case ["write", path, *rest] if len(rest) <= 1:
            count = rest[0] if rest else "10"
            if not count.isdecimal() or int(count) < 1:
                raise ValueError("COUNT must be a whole number, from 1")
            with open(path, "wb") as output:
                write_trace(output, int(count))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    try:
        main()
    except BrokenPipeError:
        pass  # Whatever took the lines, such as `head`, has had enough
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
