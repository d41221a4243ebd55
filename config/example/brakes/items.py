"""Says which of the items that the documents name are like units."""

from assessments.items.register import entries_by_name, register_of
from config.example.author import Author
from config.example.brakes.trees import CHANNELS

# What the trees call each channel's unit, and what the FMEAs call them all.
UNITS = {
    "Channel": "Control channel",
    "Supply": "+5 V supply",
    "Supply monitor": "Supply monitor",
    "Command lane": "Command lane",
    "Monitor lane": "Monitor lane",
}


def relate_instances(author: Author) -> None:
    keys = {one.name: one.key for one in entries_by_name(author.project).values()}
    changes = {keys[f"{unit} {n}"]: {"instance_of": keys[item]} for unit, item in UNITS.items() for n in CHANNELS}
    author.change(register_of(author.project), changes)
