from fem.deck.rows import Prediction, RowKind, concrete_table


def deck(row):
    specimen = {"type": "toy", "side": row.required("side_mm")}
    return {"specimen": specimen, "concrete": concrete_table(row)}


ROWS = RowKind(deck, (Prediction("predicted_load_kn", lambda r: r.peak_load_kn, "peak_load_kn"),))
