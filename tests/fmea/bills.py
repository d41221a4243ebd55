from assessments.documents.cases.live import LiveCase
from fmea.parts.bill_import import apply_import, plan_import
from fmea.parts.tables import handbook_of
from fmea.prediction.bills import read_bill

BOARD = """Ref Des,Part type,Style,Quality,Value,Applied,Rated,Temperature (°C),Description
"R1, R2, R3",Resistor,RM,commercial,4k7,0.05 W,0.1 W,70,
C1-C4,,,,,12 V,,,CAP CER 0.1UF 50V X7R 0603
C5,,,,470uF,28 V,50 V,65,
C6,Capacitor,CDR,,DNP,,,,
Q1 Q2,MOSFET,Power,plastic,,,180 W,110,
Y1,Crystal,,lower,16 MHz,,,,
"""


def planned(fmea, text, **options):
    case = LiveCase(fmea.project)
    bill = read_bill("board.csv", text.encode(), handbook_of(case, fmea.key))
    return plan_import(case, fmea.key, bill, {"environment": "GF", "temperature": "40"} | options)


def bring(fmea, text, **options):
    return apply_import(fmea, planned(fmea, text, **options), by=fmea.owner)
