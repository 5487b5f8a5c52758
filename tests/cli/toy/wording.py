def summary_lines(result):
    return {"Toy stress": f"{result.summary['toy']['stress_mpa']:.2f} MPa"}
