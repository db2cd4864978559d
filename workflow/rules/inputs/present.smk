# The functions that give the inputs, params and resources of ../present.smk.


def figure_of(wildcards):
    return targets.figures_of(study_of(wildcards))[wildcards.figure]


def table_of(wildcards):
    return targets.tables_of(study_of(wildcards))[wildcards.table]


def report_code(study):
    """The report shows every caption."""
    items = targets.figures_of(study) | targets.tables_of(study)
    return code("report", *sorted({item.module for item in items.values()}))
