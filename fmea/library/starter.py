"""Failure modes to start from, for types that name none of the handbook's devices.

The number after a part's mode is its ratio in per cent. These are round guesses that let a first sum be made. They come
from no handbook and no data, so each carries `ASSUMED` as its source wherever it goes.
"""

ASSUMED = "Starting assumption, not handbook data"

_PARTS = {
    "Capacitor": "Short 40; Open 25; Value drifts 20; Leaks current 15",
    "Transistor": "Conducts always 45; Never conducts 30; Control terminal shorted 10; Gain drifts 15",
    "Logic device": "Output stuck high 25; Output stuck low 25; Output open 25; Supply shorted 10; Wrong timing 15",
    "Processor": "Halts 45; Computes wrongly 25; Resets repeatedly 20; Runs too slowly 10",
    "Memory": "Bit stuck 35; Bit flips 40; Wrong address read 10; No response 15",
    "Oscillator": "Stops 55; Runs fast 15; Runs slow 15; Jitters 15",
    "Fuse or breaker": "Fails to open 30; Opens without overload 45; Opens late 25",
    "Battery": "No output 25; Capacity low 50; Internal short 15; Overheats 10",
    "Sensor": "No output 30; Reads high 15; Reads low 15; Frozen 20; Noisy 20",
    "Electric motor": "Fails to start 30; Stops 25; Torque low 15; Seizes 20; Overheats 10",
    "Pump": "No flow 30; Flow low 35; Pressure too high 10; Leaks outward 25",
    "Valve": "Stuck open 20; Stuck closed 20; Stuck part-way 10;"
    " Leaks inward 25; Leaks outward 20; Moves uncommanded 5",
    "Check valve": "Stuck open 30; Stuck closed 15; Leaks in reverse 40; Leaks outward 15",
    "Filter": "Clogged 55; Passes particles 25; Leaks outward 20",
    "Seal": "Leaks 75; Extrudes 15; Binds 10",
    "Spring": "Breaks 35; Force falls 50; Binds 15",
    "Fastener": "Breaks 30; Loosens 60; Missing 10",
}
_INTERFACES = {
    "Power line": "Open; Short to ground; Short to another supply; Overvoltage; Undervoltage; Interrupted briefly",
    "Discrete signal": "Stuck true; Stuck false; Open; Toggles",
    "Analogue signal": "Open; Short to ground; Short to supply; Offset; Noisy",
    "Data bus": "Message lost; Message corrupted; Message late; Message repeated; Wrong order; Bus flooded",
    "Fluid line": "Blocked; Restricted; Leaks; Ruptures; Cross-connected",
    "Mechanical linkage": "Disconnects; Jams; Excess play; Rigged wrongly",
}
_VARIABLES = {
    "Boolean variable": "True when it should be false; False when it should be true; Not updated",
    "Numeric variable": "Too high; Too low; Out of range; Wrong sign; Not updated; Not a number",
    "Enumerated variable": "Wrong valid value; Undefined value; Not updated",
    "Validity flag": "Valid for bad data; Invalid for good data",
    "Timer": "Expires early; Expires late; Never expires; Wraps round",
    "Buffer": "Overflows; Read when empty; Partly updated; Wrong element used",
}


def _with_ratio(text: str) -> tuple[str, float | None]:
    mode, _, percent = text.rpartition(" ")
    return (mode, int(percent) / 100) if percent.isdecimal() else (text, None)


_LISTED = {
    part_type: (family, dict(map(_with_ratio, modes.split("; "))))
    for family, types in (("part", _PARTS), ("interface", _INTERFACES), ("software", _VARIABLES))
    for part_type, modes in types.items()
}
# Type to its family and modes.
STARTER = {part_type: (family, tuple(modes)) for part_type, (family, modes) in _LISTED.items()}
# Type to each mode's ratio; interfaces and software have none.
RATIOS = {part_type: modes for part_type, (_, modes) in _LISTED.items()}
