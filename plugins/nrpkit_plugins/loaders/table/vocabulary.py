"""The words that backlogs use, in English and Spanish. All are compared as `folded` leaves them."""


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


# The headings for each role, the most telling first.
HEADINGS = {
    "id": _words(
        "issue key, clave de incidencia, clave de la incidencia, work item key, id, key, clave, story id, item id, "
        "requirement id, req id, feature id, work item id, task id, ticket id, issue id, id de la incidencia, "
        "identifier, identificador, ticket, ref, reference, code, codigo, #, no, nr, number"
    ),
    "name": _words(
        "name, title, summary, resumen, nombre, titulo, story name, story title, feature name, requirement name, "
        "item name, task name, user story, story, historia, feature, requirement, requisito, backlog item, item, "
        "task, tarea, subject, description, descripcion"
    ),
    "effort": _words(
        "effort, esfuerzo, story points, story point estimate, puntos de historia, estimacion de puntos de historia, "
        "story point, storypoints, points, puntos, pts, sp, estimate, estimacion, effort estimate, estimated effort, "
        "effort points, size, t shirt size, tshirt size, t shirt, talla, tamano, original estimate, "
        "estimacion original, time estimate, estimated hours, hours, horas, days, dias, person days, duration, "
        "duracion, cost, coste, costo, remaining estimate, remaining work, estimacion restante"
    ),
    "value": _words(
        "value, valor, business value, valor de negocio, satisfaction, satisfaccion, customer value, user value, "
        "benefit, beneficio, profit, score, importance, importancia, impact, impacto, moscow, priority, prioridad, prio"
    ),
    "requires": _words(
        "requires, require, depends on, depends, dependson, dependent on, dependencies, dependency, deps, blocked by, "
        "blockedby, is blocked by, blockers, prerequisites, prerequisite, needs, predecessors, predecessor, requiere, "
        "depende de, dependencias, bloqueado por, bloqueada por"
    ),
    "required_by": _words(
        "required by, needed by, blocks, blocking, enables, dependents, successors, successor, bloquea, bloquea a"
    ),
    "together": _words("together, together with, goes with, combined with, combination, combinations, junto con"),
    "excludes": _words(
        "excludes, exclude, exclusions, exclusion, conflicts with, conflicts, incompatible with, "
        "mutually exclusive with, excluye"
    ),
    "status": _words("status category, categoria de estado, state category, status, state, estado"),
    "done": _words("done, completed, canceled, cancelled, hecho"),
    "type": _words("issue type, work item type, work type, tipo de incidencia, type, tipo"),
    "parent": _words(
        "parent, parent id, parent key, parent issue, epic link, principal, padre, id principal, clave principal, "
        "enlace de epica"
    ),
}
LINK_ROLES = ("requires", "required_by", "together", "excludes")

# Jira names its two fields for points differently, and a row fills one or the other.
POINTS = set(HEADINGS["effort"][2:6])
JIRA_KEYS = set(HEADINGS["id"][:4])
JIRA_IDS = {"issue id", "id de la incidencia", "work item id"}
JIRA_SECONDS = {"original estimate", "estimacion original", "remaining estimate", "estimacion restante"}
JIRA_BLOCKS = {"blocks", "blocker", "blocked", "bloquea", "bloqueo", "bloqueos"}
JIRA_UNRELATED = set(_words("relates, related, cloners, duplicate, relacionado, relacion, duplicado, clonadores"))
PRIORITIES = {"priority", "prioridad", "prio"}

DONE = set(
    _words(
        "done, closed, resolved, complete, completed, finished, shipped, released, delivered, implemented, canceled, "
        "cancelled, removed, rejected, dropped, duplicate, obsolete, won t do, wont do, won t fix, wont fix, wontfix, "
        "hecho, hecha, listo, finalizado, finalizada, cerrado, cerrada, resuelto, resuelta, completado, completada, "
        "terminado, terminada, cancelado, cancelada, rechazado, rechazada, descartado, descartada"
    )
)
NO = {"no", "n", "false", "falso", "0"}
EPICS = set(_words("epic, epica, feature, initiative, iniciativa, theme, tema, capability"))
SUB_TASKS = set(_words("sub task, subtask, subtarea, sub tarea, sub issue"))
TOTALS = set(
    _words("total, totals, totales, sum, suma, subtotal, sub total, grand total, total general, summe, gesamt")
)
WEIGHTS = {"weight", "weights", "peso", "pesos"}

VALUE_SCALE = {
    word: number
    for number, words in {
        8: "highest, urgent, blocker, critical, must, p0, very high, muy alta, muy alto, la mas alta, mas alta, "
        "maxima, urgente, bloqueante, bloqueadora, critica, critico",
        5: "high, major, should, p1, alta, alto, mayor",
        3: "medium, normal, p2, med, media, medio",
        2: "low, minor, could, p3, baja, bajo, menor",
        1: "lowest, trivial, p4, very low, muy baja, muy bajo, la mas baja, mas baja, minima",
        0: "won t, wont",
    }.items()
    for word in _words(words)
}
UNRATED = {"no priority", "sin prioridad", "undefined", "unprioritized", "not set"}
EFFORT_SCALE = {
    word: number
    for number, words in {
        1: "xs, x small, extra small",
        2: "s, small",
        3: "m, medium",
        5: "l, large",
        8: "xl, x large, extra large",
        13: "xxl, 2xl",
    }.items()
    for word in _words(words)
}
TIME_UNITS = {
    word: unit
    for unit, words in {
        "s": "s, sec, secs, second, seconds, segundos",
        "m": "m, min, mins, minute, minutes, minutos",
        "h": "h, hr, hrs, hour, hours, hora, horas",
        "d": "d, day, days, dia, dias",
        "w": "w, wk, wks, week, weeks, semana, semanas",
    }.items()
    for word in _words(words)
}
