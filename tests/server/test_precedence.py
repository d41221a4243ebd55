import sys
import threading

from config import precedence


def test_a_reader_waits_for_a_save_and_the_switch_interval_comes_back(monkeypatch):
    monkeypatch.setattr(precedence, "MOST_SECONDS_GIVEN", 60)
    saves, order, usual = precedence.Saves(), [], sys.getswitchinterval()
    reader = threading.Thread(target=lambda: saves.giving_way()(order.append, "read"))
    with saves.one_running():
        reader.start()
        reader.join(0.05)
        order.append("saved")
        assert sys.getswitchinterval() < usual
    reader.join()
    assert (order, sys.getswitchinterval()) == (["saved", "read"], usual)


def test_a_save_that_never_ends_stops_no_reader(monkeypatch):
    monkeypatch.setattr(precedence, "MOST_SECONDS_GIVEN", 0.01)
    saves = precedence.Saves()
    with saves.one_running():
        assert saves.giving_way()(len, "query") == 5
