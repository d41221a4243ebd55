"""Releases the system's documents, and leaves the aircraft's SSA waiting for its approver."""

from assessments.documents.services.comments import reply, start_thread
from config.example.author import Author


def release_system(author: Author) -> None:
    author.release("@ssa", "First issue.", "@loss_diagram", "@loss_chain", "@dispatch", "@generated_tree")


def open_aircraft_review(author: Author) -> None:
    ssa = author.document("@aircraft_ssa")
    deceleration, _, hot_brake = author.rows(ssa, "assessment")
    author.submit("@aircraft_ssa", "First issue, on the released assessment of the wheel brakes.")
    question = "Where does the 4e-3 for the reversers come from? I cannot approve it without a source."
    thread = start_thread(ssa, deceleration.key, question, by=author.approver, blocking=True)
    answer = "It is assumed, at four fifths of the budget. The whole budget of 5e-3 would meet the objective too."
    reply(thread, answer, by=author.analyst)
    remark = "The hot brake has little margin. Watch the temperature monitor's rate in service."
    start_thread(ssa, hot_brake.key, remark, by=author.authorizer)
