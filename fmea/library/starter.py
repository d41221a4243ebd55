"""Failure modes to start from. They carry no ratios: those depend on the part, and need a source."""

_PARTS = {
    "Resistor": "Open; Short; Value drifts",
    "Capacitor": "Short; Open; Value drifts; Leaks current",
    "Inductor": "Open; Shorted turns; Value drifts",
    "Transformer": "Winding open; Shorted turns; Short between windings; Short to core",
    "Diode": "Short; Open; Leaks in reverse",
    "Zener diode": "Short; Open; Voltage drifts",
    "Transistor": "Conducts always; Never conducts; Control terminal shorted; Gain drifts",
    "Optocoupler": "Output stuck on; Output stuck off; Transfer ratio falls; Isolation lost",
    "Operational amplifier": "Output stuck high; Output stuck low; Output open; Offset drifts; Oscillates",
    "Voltage regulator": "No output; Output too high; Output too low; Input passes to output; Oscillates",
    "Logic device": "Output stuck high; Output stuck low; Output open; Supply shorted; Wrong timing",
    "Processor": "Halts; Computes wrongly; Resets repeatedly; Runs too slowly",
    "Memory": "Bit stuck; Bit flips; Wrong address read; No response",
    "Oscillator": "Stops; Runs fast; Runs slow; Jitters",
    "Relay": "Fails to close; Fails to open; Changes state uncommanded; Coil shorted; Contacts chatter",
    "Switch": "Stuck open; Stuck closed; Intermittent; Short to ground",
    "Fuse or breaker": "Fails to open; Opens without overload; Opens late",
    "Connector": "Pin open; Short between pins; Short to shell; Intermittent",
    "Battery": "No output; Capacity low; Internal short; Overheats",
    "Sensor": "No output; Reads high; Reads low; Frozen; Noisy",
    "Electric motor": "Fails to start; Stops; Torque low; Seizes; Overheats",
    "Pump": "No flow; Flow low; Pressure too high; Leaks outward",
    "Valve": "Stuck open; Stuck closed; Stuck part-way; Leaks inward; Leaks outward; Moves uncommanded",
    "Check valve": "Stuck open; Stuck closed; Leaks in reverse; Leaks outward",
    "Actuator": "Jams; Runs away; Disconnects; Moves slowly; Oscillates; Leaks outward",
    "Accumulator": "Precharge lost; Piston sticks; Leaks outward; Bursts",
    "Filter": "Clogged; Passes particles; Leaks outward",
    "Seal": "Leaks; Extrudes; Binds",
    "Bearing": "Seizes; Excess play; Excess friction",
    "Gear": "Tooth breaks; Jams; Excess backlash",
    "Spring": "Breaks; Force falls; Binds",
    "Fastener": "Breaks; Loosens; Missing",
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

# Type to its family and modes.
STARTER = {
    part_type: (family, tuple(modes.split("; ")))
    for family, types in (("part", _PARTS), ("interface", _INTERFACES), ("software", _VARIABLES))
    for part_type, modes in types.items()
}
