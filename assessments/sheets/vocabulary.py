"""What worksheets in English, French, German and Spanish call each column, beyond the column's own spellings.

Keyed by column name. Case, accents, plurals, word order and the FILLERS do not matter.
"""


def _list(text: str) -> tuple[str, ...]:
    return tuple(" ".join(phrase.split()) for phrase in text.split(","))


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


HEADERS = {
    "reference": _list("""
        id, no, nr, num, number, #, ref, row, line, index, item no, item number, item id, fmea id, fm id, fmea no,
        fmea ref, failure id, failure mode no, identifier, identification number, ident no, serial no, s no, sl no,
        sr no, fc id, numero, repere, identifiant, lfd nr, nummer, pos, referencia
    """),
    "subsystem": _list("""
        subsystem, system, assembly, subassembly, module, sous systeme, systeme, sous ensemble, teilsystem, baugruppe,
        subsistema, sistema, conjunto
    """),
    "item": _list("""
        item, component, part, equipment, element, device, block, hardware item, item name, component name, part name,
        equipment name, item description, component description, part description, item identification,
        item functional identification, nomenclature, item/function, item/component, subsystem/component,
        system/component, component/function, part/function, system element, subcomponent, maintainable item,
        composant, equipement, piece, organe, article, bauteil, komponente, teil, systemelement, bauelement,
        betrachtungseinheit, componente, elemento, pieza, equipo, articulo, focus element, what can fail, fokuselement
    """),
    "designator": _list("designator, ref des, reference designator, circuit reference, repere topologique"),
    "process_step": _list("""
        process/function, process step, step, process step/input, process step/function, process function, etape,
        etape du processus, prozessschritt, arbeitsgang, paso del proceso, etapa, operacion,
        operacion o funcion, operation description, process step station no and name of focus element
    """),
    "function": _list("""
        function, component function, part function, function description, functional description,
        function/requirement, system function, aircraft function, purpose, fonction, funktion, funcion, funzione,
        funcao, focus element function and requirement
    """),
    "failure_mode": _list("""
        failure mode, failure, fault, fault mode, fail mode, fm, problem, failure description,
        failure mode description, failure mode and cause, failure mode/mechanism, functional failure, malfunction,
        what could go wrong, what can go wrong, mode de defaillance, defaillance, mode de panne, panne, fehlerart,
        fehler, ausfallart, fehlermodus, ausfallmodus, fehlfunktion, versagensart, modo de fallo, modo de falla, fallo,
        falla, modo de averia, modo di guasto, modo de falha, how it fails, how can it fail
    """),
    "cause": _list("""
        cause, failure cause, root cause, failure mode cause, cause/mechanism, why, reason for failure,
        cause de defaillance, ursache, fehlerursache, ausfallursache, causa, causa de fallo, causa de falla
    """),
    "prevention_controls": _list("""
        control, prevention control, design control, process control, preventive action, design control prevention,
        process control prevention, safeguard, vermeidungsmassnahme, vermeidung, mesure de prevention, controles,
        controles de prevencion
    """),
    "detection_controls": _list("""
        detection control, design control detection, process control detection, entdeckungsmassnahme,
        controles de deteccion
    """),
    "part_rate": _list("""
        part rate, part failure rate, component failure rate, component rate, item failure rate, item rate,
        base failure rate,
        basic failure rate, unit failure rate, lambda p, lambda part, failure rate lambda p, part mtbf, component mtbf,
        item mtbf, taux de defaillance du composant, bauteilausfallrate, ausfallrate bauteil, basisausfallrate,
        tasa de fallo del componente, tasa de falla del componente
    """),
    "mode_ratio": _list("""
        mode ratio, failure mode ratio, ratio, alpha, distribution, failure mode distribution, failure distribution,
        fmd, mode share, share, mode fraction, fraction, failure mode percentage, mode percentage, apportionment,
        mode probability, failure mode probability, failure mode ratio alpha, repartition, ratio du mode, anteil,
        fehleranteil, ausfallanteil, verteilung, fehlerverteilung, proporcion, distribucion, proporcion del modo
    """),
    "quantity": _list("quantity, qty, count, quantite, qte, anzahl, menge, stuckzahl, cantidad"),
    "rate": _list("""
        failure rate, rate, lambda, fr, fail rate, hazard rate, mode rate, failure mode rate, mode failure rate,
        modal failure rate, lambda m, lambda mode, mtbf, mttf, mean time between failures, mean time to failure,
        taux de defaillance, taux de panne, taux, ausfallrate, fehlerrate, tasa de fallo, tasa de falla,
        tasa de averia, tasa
    """),
    "rate_source": _list("rate source, failure rate data source, source, quelle, datenquelle, fuente"),
    "local_effect": _list("""
        local effect, local, immediate effect, local consequence, effect on item, component effect,
        effect on component, effect on lru, effect on unit, effect on equipment, effect on board,
        effet local, effets locaux, lokale auswirkung, lokale folge, lokale fehlerfolge,
        lokaler effekt, efecto local, efectos locales
    """),
    "next_effect": _list("""
        next effect, next higher effect, next level effect, next higher level effect, next level, next higher,
        next higher assembly effect, higher level effect, nhl effect, subsystem effect, intermediate effect,
        effet niveau superieur, effet superieur, auswirkung nachste ebene, auswirkung nachsthohere ebene,
        efecto nivel superior, efecto siguiente nivel, efecto superior
    """),
    "end_effect": _list("""
        end effect, effect, consequence, final effect, global effect, system effect, system level effect,
        end item effect, aircraft effect, aircraft level effect, vehicle effect, mission effect, top level effect,
        effect description, impact, harm, effet, effet final, effets finaux, effet global, effet systeme, effet avion,
        auswirkung, folge, fehlerfolge, fehlerauswirkung, ausfallwirkung, ausfallfolge, endauswirkung,
        systemauswirkung, auswirkung system, endeffekt, efecto, efecto final, efectos finales, efecto sistema,
        consecuencia, end, end user effect, user effect, customer effect, what happens, worst case effect,
        effetto, efeito,
        effect to next higher level element and end user, effect to next higher level element and vehicle end user
    """),
    "effect_code": _list("effect code, effect id, effect no, fmes code, code effet, codigo de efecto"),
    "severity": _list("""
        severity, sev, s, severity class, severity classification, severity category, severity level, hazard class,
        gravite, g, severite, bedeutung, b, schwere, schweregrad, severidad, gravedad, gravita, effect class,
        effect category, how bad
    """),
    "occurrence": _list("""
        occurrence, occ, occur, o, p, f, a, l, probability, prob, likelihood, likeliness, frequency,
        probability of occurrence, likelihood of occurrence, frequency of occurrence, frequence, probabilite,
        auftreten, auftretenswahrscheinlichkeit, wahrscheinlichkeit, haufigkeit, ocurrencia, frecuencia, probabilidad,
        how likely
    """),
    "detection": _list("""
        detection, det, detec, detect, d, e, detectability, probability of detection, likelihood of detection,
        non detection, detectabilite, entdeckung, entdeckungswahrscheinlichkeit, erkennung, deteccion, detectabilidad,
        criticite n, nd, rilevabilita, deteccao
    """),
    "detection_method": _list("""
        detection method, detection means, failure detection, failure detection method, how detected, detected by,
        safety mechanism, diagnostic mechanism, diagnostic, detection mechanism, moyen de detection,
        methode de detection, fehlererkennung, erkennungsmethode, metodo de deteccion, medio de deteccion
    """),
    "coverage": _list("""
        coverage, dc, failure mode coverage, couverture, taux de couverture, diagnosedeckungsgrad, cobertura
    """),
    "flight_crew_indication": _list("""
        crew indication, flight crew indication, pilot indication, flight deck effect, cockpit effect, annunciation
    """),
    "compensating_provisions": _list("""
        countermeasure, compensating provision, mitigation, compensating feature, disposition compensatoire,
        kompensation, mitigacion
    """),
    "phase": _list("""
        phase, flight phase, mission phase/operational mode, operational mode, phase de vol, flugphase, betriebsphase,
        betriebsart, fase, fase de vuelo
    """),
    "effect_probability": _list("failure effect probability, failure effect probability beta, loss probability"),
    "rpn": _list("""
        rpn, risk priority number, risk priority no, risk priority, ipr, npr, rpz, risikoprioritatszahl, criticite,
        indice de priorite de risque, numero de prioridad de riesgo
    """),
    "action": _list("""
        action, recommended action, action recommended, recommendation, action corrective, action recommandee,
        massnahme, empfohlene massnahme, abstellmassnahme, accion, acciones, accion recomendada, acciones recomendadas,
        accion correctiva, preventive action dfmea, preventive action pfmea, prevention action
    """),
    "action_owner": _list("""
        responsible, resp, responsible person, responsible person name, responsibility and target completion date,
        responsibility and target date, who, responsable, pilote, verantwortlich, verantwortlicher
    """),
    "action_due": _list("due date, deadline, target completion date, echeance, delai, termin, fecha limite, plazo"),
    "action_taken": _list("action taken, action realisee, getroffene massnahme, acciones tomadas"),
    "remarks": _list("""
        remark, note, comment, observation, remarque, commentaire, bemerkung, anmerkung, kommentar, observaciones,
        comentario, nota
    """),
    "failure_condition": _list("""
        failure condition, failure condition description, functional failure condition, condition de panne,
        condition de defaillance, evenement redoute, ausfallzustand, fehlerzustand, ausfallbedingung,
        condicion de fallo, condicion de falla
    """),
    "effect": _list("""
        effect, consequence, effect on aircraft, effect of failure condition, effect on aircraft/crew,
        effect on aircraft crew and occupants, effet, auswirkung, folge, efecto, consecuencia
    """),
    "classification": _list("""
        classification, severity classification, failure condition classification, category, criticality, gravite,
        severite, klassifizierung, einstufung, klasse, schwere, clasificacion, severidad, gravedad
    """),
}
# Taken only where the worksheet has nothing better for the column.
LAST_RESORTS = {
    "item": _list(
        "part number, part no, part type, description, designation, name, asset, tag, equipment tag, benennung"
    ),
    "reference": _list("hazard id, risk id"),
    "cause": _list("failure mechanism, mechanism"),
    "action_state": _list("status"),
    "name": _list("event, basic event, event name, event id, gate, gate name"),
}
ABBREVIATIONS = {"fr": "failure rate", "fm": "failure mode", "sev": "severity", "nha": "next higher assembly"}
ABBREVIATIONS |= {"det": "detection", "prob": "probability", "occurr": "occurrence", "occ": "occurrence"}
ABBREVIATIONS |= {"psev": "new severity", "pocc": "new occurrence", "pdet": "new detection", "prpn": "new rpn"}
# A rate with one of these in its header understates the mode's or the part's, and is taken only for want of another.
LESSER_RATES = _set("lower low min minimum optimistic base basic generic")
# A header that opens with one of these is about it, whatever follows: "Failure mode of the process step".
OPENINGS = _set("""
    failure_mode cause function severity occurrence detection coverage prevention_controls detection_controls
""")
# Headers that name a severity only where the cells are classes, or numbers where an effect's would be words.
CLASS_HEADERS = _set("criticality classification class category criticite kritikalitat criticidad")
CLASS_WORDS = _set("catastrophic hazardous critical major marginal minor negligible i ii iii iv cat haz maj min nse")
GRADE_WORDS = _set("""
    very low medium moderate high remote easy hard difficult good poor l m h faible moyen eleve gering mittel hoch bajo
    baja medio media alto alta
""")
# Where a header is used for several things, the other columns to try: the cells decide.
ALTERNATIVES = {
    "detection": ("coverage", "detection_method"),
    "rate": ("part_rate", "rate_per_cycle"),
    "item": ("reference",),
}
# Words for a choice's stored value, in any column that has that value.
CHOICE_WORDS = {
    "catastrophic": _list("catastrophique, katastrophal, catastrofico, catastrofica"),
    "hazardous": _list("dangereux, dangereuse, gefahrlich, peligroso, peligrosa"),
    "major": _list("majeur, majeure, erheblich, bedeutend, mayor"),
    "minor": _list("mineur, mineure, gering, geringfugig, menor"),
    "no_safety_effect": _list("sans effet, sans effet sur la securite, keine auswirkung, sin efecto"),
}
FLAG_WORDS = dict.fromkeys(_set("oui ja si vrai wahr verdadero ✓ ✔"), "yes")
FLAG_WORDS |= dict.fromkeys(_set("non nein faux falsch falso"), "no")

FILLERS = _set("""
    of the on at to in for and or by an potential possible probable predicted estimated de du des la le les sur au et
    ou potentiel potentielle der die das auf und oder mogliche moglicher potenzielle potenzieller potentieller del el
    los las en da
    potencial potenciales posible current existing initial before pre original actuel actuelle avant aktuelle
    derzeitige vorher actual actuales antes inicial rating rank ranking score value
""")
# A header still says the same without these, unless nothing else is left.
FAILURE_WORDS = _set("failure defaillance panne fallo falla falha")
AFTER_WORDS = _set("""
    after revised new residual post final resulting result mitigated apres residuel residuelle revise revisee nouvelle
    nouveau nach nachher neu neue verbesserter despue revisado revisada nuevo nueva resultado
""")
# These say what a longer header is about even when its other words are unknown: "Severity MIL-STD-882E".
TELLING_WORDS = _set("""
    severity occurrence detection rpn mtbf mttf lambda cause effect remark comment function phase component
    classification mitigation gravite effet efecto causa ursache auswirkung ausfallrate fehlerart
""")
# With one of these, a longer header is about something else: "Cause ID", "Failure rate status".
OTHER_WORDS = _set("""
    id no nr number code ref reference status source total sum cumulative class type date cost basis owner count
    rationale justification target budget required requirement limit repair safe dangerous detected undetected category
    unit factor without allocated risk
    action spf residual latent dd sd su
""")
# Real words one letter away from a header's word.
NOT_MISSPELT = _set("""
    date data case node model made more rare gate late rated ration radio team time port past park cost mode code note
    rate state stage unit text test fault effort affect defect section junction action fraction traction reaction
    deflection defection direction pause clause phrase purchase security quality stop fuse
""")

# Columns that say where a row belongs, outermost first. Worksheets write each once, above the rows that share it.
HIERARCHY = (
    "subsystem",
    "family",
    "part_type",
    "item",
    "designator",
    "interface",
    "variable",
    "process_step",
    "function",
)
# Worksheets of these are written as outlines, with sections and with blanks that repeat. Others are plain lists.
OUTLINED = ("failure_mode", "failure_condition")
# Stated once for an item, and true of all its rows.
OF_THE_ITEM = ("part_rate", "quantity")
# Stated once for a mode, and true of its further causes.
OF_THE_MODE = ("local_effect", "next_effect", "end_effect", "effect_code", "severity")
# These give a rate, and rates are summed over rows: so they are never repeated from one row to the next.
ADDITIVE = ("rate", "mode_ratio", "rate_per_cycle", "weibull_shape", "weibull_scale")
